-- Neovim gives `.csp` to FDR's process algebra, so ours are told apart by their content.
local M = {}

--- The starts of lines that only a constraint model has.
local model_lines = {
  '^%%',
  '^constraint%f[%W]',
  '^solve%f[%W]',
  '^var%s',
  '^enum%s',
  '^predicate%s',
  '^array%s*%[',
  '^set%s+of%s',
  '^int%s*:%s*%a',
  '^include%s+".*%.mzn"',
}

local function looks_like_model(buffer)
  if not buffer or buffer < 0 then
    return false
  end
  return vim.iter(vim.api.nvim_buf_get_lines(buffer, 0, 200, false)):any(function(line)
    local text = vim.trim(line)
    return vim.iter(model_lines):any(function(pattern)
      return text:find(pattern) ~= nil
    end)
  end)
end

local function is_ours(buffer)
  return vim.g.symtui_claim_csp ~= false and looks_like_model(buffer)
end

function M.register()
  vim.filetype.add({
    extension = {
      csp = function(_, buffer)
        return is_ours(buffer) and 'symtui' or 'csp'
      end,
    },
    -- A negative priority gives way to any plugin that knows these files.
    pattern = { ['.*%.[md]zn'] = { 'symtui', { priority = -1 } } },
  })

  vim.api.nvim_create_autocmd({ 'TextChanged', 'InsertLeave', 'BufWritePost' }, {
    desc = 'Look again at a .csp file that was empty when it was opened',
    group = vim.api.nvim_create_augroup('symtui.filetype', {}),
    pattern = '*.csp',
    nested = true,
    callback = function(event)
      if vim.bo[event.buf].filetype == 'csp' and is_ours(event.buf) then
        vim.bo[event.buf].filetype = 'symtui'
      end
    end,
  })
end

return M
