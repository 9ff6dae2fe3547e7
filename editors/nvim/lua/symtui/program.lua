-- Finds the symtui program.
local M = {}

M.advice = 'Install its wheel with pip, as the README says, or set vim.g.symtui_path.'

--- The program that `vim.g.symtui_path` names, or else the one on PATH or in cargo's folder.
---@return string?
function M.find()
  local cargo = vim.env.CARGO_HOME or '~/.cargo'
  local candidates = vim.g.symtui_path and { vim.g.symtui_path } or { 'symtui', cargo .. '/bin/symtui' }
  return vim.iter(candidates):map(vim.fs.normalize):map(vim.fn.exepath):find(function(path)
    return path ~= ''
  end)
end

return M
