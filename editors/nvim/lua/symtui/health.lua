local program = require('symtui.program')

local M = {}

local function check_program()
  local path = program.find()
  if not path then
    return vim.health.error('The symtui program was not found', program.advice)
  end
  local result = vim.system({ path, '--version' }, { text = true }):wait(5000)
  if result.code == 0 then
    vim.health.ok(('%s at %s'):format(vim.trim(result.stdout), path))
  else
    vim.health.error(('%s does not run: %s'):format(path, result.stderr or ''), program.advice)
  end
end

function M.check()
  vim.health.start('symtui')
  if vim.fn.has('nvim-0.11') == 0 then
    return vim.health.error('Neovim 0.11 or later is needed')
  end
  check_program()
  if #vim.lsp.get_clients({ name = 'symtui' }) > 0 then
    vim.health.ok('The server is running')
  else
    vim.health.info('The server is not running. It starts when a model is opened.')
  end
end

return M
