-- Run with `nvim --clean -l editors/nvim/tests/run.lua`, with symtui on PATH.
local Editor = dofile(vim.fs.joinpath(vim.fs.dirname(arg[0]), 'editor.lua'))

local model = [[
array[1..4] of var 0..5: x;
constraint sum(x) = 9;
solve satisfy;]]

local needs_data = 'int: n;\n' .. model:gsub('1%.%.4', '1..n')

local passed, failed = 0, 0

local function test(name, files, body, setup)
  local editor = Editor.start(files, setup)
  local ok, problem = pcall(body, editor)
  editor:stop()
  io.write(ok and 'ok      ' or 'FAILED  ', name, '\n', ok and '' or problem .. '\n')
  passed, failed = passed + (ok and 1 or 0), failed + (ok and 0 or 1)
end

local function assert_equal(actual, expected)
  assert(actual == expected, ('expected %s, got %s'):format(vim.inspect(expected), vim.inspect(actual)))
end

test('a symmetry is shown, broken, and flagged once an edit removes it', { ['sum.csp'] = model }, function(editor)
  editor:type(':edit sum.csp<CR>')
  editor:sees(': x; [^\n]*interchangeable · 4!\n')
  editor:type('$hgra')
  editor:sees('\n1: Break the symmetries')
  editor:type('1<CR>')
  editor:sees('symmetry_breaking_constraint')
  editor:sees(': x; [^\n]*· broken\n')
  editor:type('Goconstraint x[1] >= 3;<Esc>')
  editor:sees('\nW constraint symmetry_breaking_constraint')
  assert_equal(editor:lua('return vim.diagnostic.get(0, { severity = "WARN" })[1].code'), 'stale-breaking')
end)

test('one undo takes :SymtuiBreak back', { ['sum.mzn'] = model }, function(editor)
  editor:type(':edit sum.mzn<CR>')
  editor:sees('4!')
  editor:type(':SymtuiBreak<CR>')
  editor:sees('· broken')
  editor:type('u')
  editor:sees('4!\n')
  assert_equal(editor:text(), model)
end)

test('hints stay, marked stale, while the text does not parse', { ['sum.csp'] = model }, function(editor)
  editor:type(':edit sum.csp<CR>')
  editor:sees('4!')
  editor:type('Oconstraint (;<Esc>')
  editor:sees('^E constraint %(;\n[^\n]*: x; [^\n]*4! %(stale%)')
end)

test('chosen data is used, and its unsaved edits too', {
  ['sum.csp'] = needs_data,
  ['five.dzn'] = 'n = 5;',
}, function(editor)
  editor:type(':edit sum.csp<CR>')
  editor:sees('^I int: n;')
  editor:type(':SymtuiData five.dzn<CR>')
  editor:sees('5!')
  editor:type(':split five.dzn<CR>f5r6')
  editor:sees('6!')
  editor:type('<C-w>j')
  editor:wait_until('the status', function()
    return editor:lua('return require("symtui").status()'):find('720') ~= nil
  end)
end)

test('data from a folder beside the model is offered, and followed on disk', {
  ['models/sum.csp'] = needs_data,
  ['data/five.dzn'] = 'n = 5;',
}, function(editor)
  editor:type(':edit models/sum.csp<CR>')
  editor:sees('^I int: n;')
  editor:lua('vim.ui.select = function(choices, _, pick) vim.g.offered = choices[1] pick(choices[1], 1) end')
  editor:type(':SymtuiData<CR>')
  editor:sees('5!')
  assert_equal(editor:lua('return vim.g.offered'), '../data/five.dzn')
  editor:lua('vim.fn.writefile({ "n = 6;" }, "data/five.dzn")')
  editor:sees('6!')
end)

test(':SymtuiLog shows what the server has logged', { ['sum.csp'] = model }, function(editor)
  editor:type(':edit sum.csp<CR>')
  editor:sees('4!')
  editor:type(':SymtuiLog<CR>')
  editor:sees('analysed')
end, 'let g:symtui_log = "info"')

test(':SymtuiSolve and :SymtuiCompare show their output', { ['sum.mzn'] = model }, function(editor)
  editor:type(':edit sum.mzn<CR>')
  editor:sees('4!')
  editor:type(':SymtuiSolve<CR>')
  editor:sees('x = %[%d, %d, %d, %d%];')
  editor:type(':bdelete!<CR>:SymtuiCompare<CR>')
  editor:sees('recommended')
end)

test('the server comes back after :SymtuiRestart', { ['sum.csp'] = model }, function(editor)
  editor:type(':edit sum.csp<CR>')
  editor:sees('4!')
  editor:type(':SymtuiRestart<CR>f4r3')
  editor:sees('3!')
  assert_equal(editor:lua('return vim.lsp.get_clients({ bufnr = 0 })[1].id'), 2)
end)

test('a .csp file is ours only when it reads like a model', {
  ['sum.csp'] = model,
  ['process.csp'] = 'channel coin\nMACHINE = coin -> MACHINE',
}, function(editor)
  local function filetype_of(name)
    return editor:lua(('vim.cmd("edit! %s") return vim.bo.filetype'):format(name))
  end
  assert_equal(filetype_of('process.csp'), 'csp')
  assert_equal(filetype_of('sum.csp'), 'symtui')
  assert_equal(editor:lua('return vim.fn.synIDattr(vim.fn.synID(2, 1, true), "name")'), 'symtuiStatement')
  assert_equal(editor:lua('return vim.filetype.match({ filename = "unread.csp" })'), 'csp')
  assert_equal(filetype_of('new.csp'), 'csp')
  editor:type('iarray[1..3] of var bool: b; constraint exists(b);<Esc>')
  editor:sees('3!')
  editor:lua('vim.g.symtui_claim_csp = false vim.cmd("bwipeout sum.csp")')
  assert_equal(filetype_of('sum.csp'), 'csp')
end)

test(':checkhealth finds the program and :help opens', {}, function(editor)
  editor:type(':checkhealth symtui<CR>')
  editor:sees('OK symtui %d')
  editor:type(':help :SymtuiData<CR>')
  editor:sees('Analyse this model with these data files')
end)

test('a missing program is explained', { ['sum.csp'] = model }, function(editor)
  editor:type(':edit sum.csp<CR>')
  editor:sees('symtui was not found. Install its wheel')
end, 'set cmdheight=4 | let g:symtui_path = "no-such-program"')

io.write(('%d passed, %d failed\n'):format(passed, failed))
os.exit(failed == 0 and 0 or 1)
