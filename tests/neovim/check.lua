-- Uses the language server from a real Neovim, set up as the manual says. Run it from the project's root,
-- with `microcaml` on the PATH: nvim --headless --clean -c "luafile tests/neovim/check.lua"

local function expect(what, condition)
  assert(vim.wait(20000, condition, 20), "timed out waiting for " .. what)
end

local function lines()
  return vim.api.nvim_buf_get_lines(0, 0, -1, true)
end

local function open(path, text)
  vim.fn.writefile(text, path)
  vim.cmd("edit! " .. vim.fn.fnameescape(path))
  expect("the server", function()
    local _, client = next(vim.lsp.get_clients and vim.lsp.get_clients({ bufnr = 0 }) or vim.lsp.buf_get_clients(0))
    return client and client.initialized
  end)
end

--- Puts the cursor on the last character of the first match.
local function go_to(pattern)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search(pattern, "ce") > 0, pattern)
end

local function ask(method)
  local params = vim.lsp.util.make_position_params(0, "utf-16")
  local _, response = next(vim.lsp.buf_request_sync(0, "textDocument/" .. method, params, 20000))
  return response.result
end

local function check()
  local manual = table.concat(vim.fn.readfile("docs/editors.md"), "\n")
  assert(loadstring(manual:match("```lua\n(.-)```")))()
  local folder = vim.fn.tempname()
  vim.fn.mkdir(folder)
  vim.fn.writefile({ "(** Half of it. *)", "let half x = x /. 2." }, folder .. "/lib.ml")

  open(folder .. "/main.ml", { 'let name = "🐫" let n = Lib.half 1.\r', "let m = n\r" })
  go_to("1\\.")
  vim.cmd("normal! x")
  expect("an error", function() return #vim.diagnostic.get(0) == 1 end)
  local shown = vim.diagnostic.get(0)[1]
  assert(lines()[1]:sub(shown.col + 1, shown.end_col) == "1", vim.inspect(shown))

  vim.ui.select = function(items, _, choose) choose(items[1], 1) end
  vim.lsp.buf.code_action()
  expect("the repair", function() return #vim.diagnostic.get(0) == 0 end)
  assert(lines()[1] == 'let name = "🐫" let n = Lib.half 1.0', lines()[1])

  go_to("half")
  assert(ask("hover").contents.value:find("float %-> float.*Half of it"))
  vim.lsp.buf.rename("halve")
  expect("the renaming", function() return lines()[1]:find("Lib.halve 1.0") end)
  go_to("halve")
  -- Neovim tells of the change to the other buffer after a delay.
  expect("the other file's renaming", function() return ask("definition") end)
  vim.lsp.buf.definition()
  expect("the definition", function() return vim.fn.expand("%:t") == "lib.ml" end)
  assert(vim.fn.getline(".") == "let halve x = x /. 2.")

  open(folder .. "/main.rs", { "fn main() {", "    microcaml! { let p = { x = 1.5 } in 1 + true, p.x };", "}" })
  go_to("p\\.x")
  assert(ask("hover").contents.value:find("float"))
  assert(ask("completion")[1].label == "x")
  assert(#vim.diagnostic.get(0) == 0)
end

local is_fine, reason = xpcall(check, debug.traceback)
io.stdout:write(is_fine and "\nneovim: ok\n" or "\n" .. reason .. "\n")
vim.cmd(is_fine and "qall!" or "cquit")
