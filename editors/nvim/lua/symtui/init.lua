-- What the commands do. See `:help symtui`.
local program = require('symtui.program')

local M = {}

local function attached_client()
  local client = vim.lsp.get_clients({ name = 'symtui', bufnr = 0 })[1]
  if not client then
    vim.notify('symtui is not attached to this buffer. See :checkhealth symtui', vim.log.levels.WARN)
  end
  return client
end

---@param on_result fun(result: any)?
local function execute(command, buffer, arguments, on_result)
  local client = attached_client()
  if client then
    arguments = { vim.uri_from_bufnr(buffer), unpack(arguments) }
    local handler = on_result and function(_, result)
      on_result(result)
    end
    client:exec_cmd({ title = command, command = command, arguments = arguments }, { bufnr = buffer }, handler)
  end
end

function M.break_all()
  execute('symtui.insertRecommended', vim.api.nvim_get_current_buf(), {})
end

--- Analyses the current model with `files`. With none, asks which of the nearby files to use.
---@param files string[]
function M.choose_data(files)
  local buffer = vim.api.nvim_get_current_buf()
  local function use(paths)
    execute('symtui.useData', buffer, vim.iter(paths):map(vim.fs.abspath):map(vim.uri_from_fname):totable())
  end
  if #files > 0 then
    return use(files)
  end
  local folder = vim.fn.expand('%:p:h')
  execute('symtui.listData', buffer, {}, function(nearby)
    local choices = vim.list_extend(nearby or {}, { 'Automatic' })
    vim.ui.select(choices, { prompt = 'Data file' }, function(choice, position)
      if choice then
        use(position == #choices and {} or { vim.fs.normalize(vim.fs.joinpath(folder, choice)) })
      end
    end)
  end)
end

--- Runs a command of the program on the current model and its data, in a terminal.
---@param command string[]
---@param window string The Ex command that opens the terminal's window.
---@param on_success fun(terminal: integer)?
---@return boolean started
local function run(command, window, on_success)
  local path, model = program.find(), vim.api.nvim_buf_get_name(0)
  if not path then
    vim.notify('symtui was not found. ' .. program.advice, vim.log.levels.ERROR)
    return false
  end
  if model == '' then
    vim.notify('Save the model first: this command reads it from disk', vim.log.levels.WARN)
    return false
  end
  vim.cmd.update()
  local status = vim.b.symtui_status or {}
  local data = vim.tbl_map(vim.uri_to_fname, status.data or {})
  for _, folder in ipairs(status.includeDirs or {}) do
    vim.list_extend(data, { '-I', vim.uri_to_fname(folder) })
  end
  model = status.model and vim.uri_to_fname(status.model) or model
  vim.cmd(window)
  local terminal = vim.api.nvim_get_current_buf()
  vim.fn.jobstart(vim.iter({ path, command, model, data }):flatten():totable(), {
    term = true,
    on_exit = function(_, code)
      if code == 0 and on_success and vim.api.nvim_buf_is_valid(terminal) then
        on_success(terminal)
      end
    end,
  })
  -- A terminal follows its output only while the cursor is on the last line.
  vim.cmd('normal! G')
  return true
end

function M.browse()
  local function close(terminal)
    vim.api.nvim_buf_delete(terminal, { force = true })
  end
  if run({}, 'tabnew', close) then
    vim.cmd.startinsert()
  end
end

function M.solve()
  run({ 'solve' }, 'botright new')
end

function M.compare()
  run({ 'compare', '--plan', 'all' }, 'botright new')
end

--- Neovim keeps what a server writes on standard error in its own log.
function M.log()
  vim.cmd.tabnew(vim.fn.fnameescape(vim.lsp.get_log_path()))
  vim.cmd('normal! G')
end

function M.restart()
  vim.lsp.enable('symtui', false)
  vim.lsp.stop_client(vim.lsp.get_clients({ name = 'symtui' }))
  vim.wait(2000, function()
    return #vim.lsp.get_clients({ name = 'symtui' }) == 0
  end)
  vim.lsp.enable('symtui')
  vim.cmd.doautoall('nvim.lsp.enable FileType')
end

--- The order of the current model's group, for a status line.
---@return string
function M.status()
  return vim.tbl_get(vim.b, 'symtui_status', 'summary') or ''
end

return M
