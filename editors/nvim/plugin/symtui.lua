if vim.g.loaded_symtui then
  return
end
vim.g.loaded_symtui = true

if vim.fn.has('nvim-0.11') == 0 then
  vim.notify('symtui needs Neovim 0.11 or later', vim.log.levels.WARN)
  return
end

require('symtui.filetype').register()

if vim.g.symtui_autostart ~= false then
  vim.lsp.enable('symtui')
end

vim.api.nvim_create_user_command('SymtuiBreak', function()
  require('symtui').break_all()
end, { desc = 'Insert the recommended symmetry-breaking constraints' })

vim.api.nvim_create_user_command('SymtuiData', function(command)
  require('symtui').choose_data(command.fargs)
end, { desc = 'Choose the data for this model', nargs = '*', complete = 'file' })

vim.api.nvim_create_user_command('SymtuiBrowse', function()
  require('symtui').browse()
end, { desc = 'Open this model in the terminal browser' })

vim.api.nvim_create_user_command('SymtuiSolve', function()
  require('symtui').solve()
end, { desc = 'Solve this model with its symmetries broken' })

vim.api.nvim_create_user_command('SymtuiCompare', function()
  require('symtui').compare()
end, { desc = 'Solve this model under each plan, and name the best' })

vim.api.nvim_create_user_command('SymtuiLog', function()
  require('symtui').log()
end, { desc = 'Open the log of the symtui server' })

vim.api.nvim_create_user_command('SymtuiRestart', function()
  require('symtui').restart()
end, { desc = 'Restart the symtui server' })
