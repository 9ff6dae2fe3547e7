local program = require('symtui.program')

---@type vim.lsp.Config
return {
  cmd = function(dispatchers)
    return vim.lsp.rpc.start({ program.find(), 'lsp' }, dispatchers, { env = { SYMTUI_LOG = vim.g.symtui_log } })
  end,
  filetypes = { 'symtui', 'minizinc', 'zinc' },
  -- With no root, one server sees every buffer, so a model finds its data wherever that is open.
  root_dir = function(_, start)
    if program.find() then
      start(nil)
    else
      vim.notify_once('symtui was not found. ' .. program.advice, vim.log.levels.WARN)
    end
  end,
  init_options = { status = true },
  handlers = {
    -- Neovim 0.11 draws hints once for each version of a buffer, and so can miss newer ones.
    ['workspace/inlayHint/refresh'] = function(_, _, context)
      for _, buffer in ipairs(vim.lsp.get_buffers_by_client_id(context.client_id)) do
        if vim.lsp.inlay_hint.is_enabled({ bufnr = buffer }) then
          vim.lsp.inlay_hint.enable(false, { bufnr = buffer })
          vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
        end
      end
      return vim.NIL
    end,
    ['symtui/status'] = function(_, status, context)
      for _, buffer in ipairs(vim.lsp.get_buffers_by_client_id(context.client_id)) do
        if vim.api.nvim_buf_get_name(buffer) == vim.uri_to_fname(status.uri) then
          vim.b[buffer].symtui_status = status
          vim.cmd.redrawstatus({ bang = true })
        end
      end
    end,
  },
  -- Neovim otherwise holds each edit back for 150 ms.
  flags = { debounce_text_changes = 20 },
  on_attach = function(_, buffer)
    if vim.g.symtui_inlay_hints ~= false then
      vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
    end
  end,
}
