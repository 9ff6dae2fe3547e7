-- A real Neovim with the plugin loaded, driven by keys and read from its screen.
local Editor = {}
Editor.__index = Editor

local plugin = vim.fs.dirname(vim.fs.dirname(vim.fs.abspath(debug.getinfo(1, 'S').source:sub(2))))

--- Starts in a new folder that holds `files`, after running the Ex command `setup`.
---@param files table<string, string>
---@param setup string?
function Editor.start(files, setup)
  local folder = vim.fn.tempname()
  vim.fn.mkdir(folder)
  for name, text in pairs(files) do
    local path = vim.fs.joinpath(folder, name)
    vim.fn.mkdir(vim.fs.dirname(path), 'p')
    vim.fn.writefile(vim.split(text, '\n'), path, 'b')
  end
  local command = { vim.v.progpath, '--clean', '-n', '--embed', '--headless' }
  for _, line in ipairs({ 'set columns=200 lines=40', ('lua vim.opt.rtp:prepend(%q)'):format(plugin), setup }) do
    vim.list_extend(command, { '--cmd', line })
  end
  local channel = vim.fn.jobstart(command, { rpc = true, cwd = folder, env = { XDG_STATE_HOME = folder } })
  return setmetatable({ channel = channel }, Editor)
end

function Editor:stop()
  vim.fn.jobstop(self.channel)
end

function Editor:type(keys)
  vim.rpcrequest(self.channel, 'nvim_input', keys)
end

function Editor:lua(code)
  return vim.rpcrequest(self.channel, 'nvim_exec_lua', code, {})
end

function Editor:text()
  return table.concat(vim.rpcrequest(self.channel, 'nvim_buf_get_lines', 0, 0, -1, true), '\n')
end

function Editor:screen()
  if vim.rpcrequest(self.channel, 'nvim_get_mode').blocking then
    return '(a prompt is waiting)'
  end
  return self:lua([[
    vim.cmd.redraw()
    local rows = {}
    for row = 1, vim.o.lines do
      local cells = {}
      for column = 1, vim.o.columns do
        cells[column] = vim.fn.screenstring(row, column)
      end
      rows[row] = table.concat(cells):gsub('%s+$', '')
    end
    return table.concat(rows, '\n')
  ]])
end

function Editor:wait_until(what, condition)
  local deadline = vim.uv.hrtime() + 60e9
  while not condition() do
    assert(vim.uv.hrtime() < deadline, ('waited in vain for %s:\n%s'):format(what, self:screen()))
    vim.wait(50)
  end
end

--- Waits until the screen matches the Lua pattern.
function Editor:sees(pattern)
  self:wait_until(pattern, function()
    return self:screen():find(pattern) ~= nil
  end)
end

return Editor
