-- Loads the tree-sitter parsers and queries into Neovim, and holds them against the product's own parser.
-- The arguments are folders of specifications.

local harness = require("harness")
local test, equal = harness.test, harness.equal

local extensions = { ctlstar = "ctls", tlsf = "tlsf" }
for language in pairs(extensions) do
  assert(vim.treesitter.language.add(language, { path = ("%s/%s.so"):format(vim.env.PARSERS, language) }))
end

local function read(path)
  local file = assert(io.open(path, "rb"))
  local text = file:read("*a")
  file:close()
  return text
end

local function parse(language, text)
  local root = vim.treesitter.get_string_parser(text, language):parse()[1]:root()
  assert(not root:has_error(), "tree-sitter finds an error")
  return root
end

-- The text with brackets around each operator's node, as tree-sitter groups them.
local function bracketed(language, text)
  local insertions = {}
  local function insert(offset, bracket)
    insertions[offset] = bracket == ")" and ")" .. (insertions[offset] or "") or (insertions[offset] or "") .. " ("
  end
  local function operator(node)
    return node:type() == "binary_expression" and node:field("operator")[1]:type()
  end

  local pending = { { node = parse(language, text) } }
  while #pending > 0 do
    local node, bare = pending[#pending].node, table.remove(pending).bare
    local symbol = operator(node)
    if node:field("operator")[1] and not bare then
      insert(select(3, node:start()), "(")
      insert(select(3, node:end_()), ")")
    end
    for _, child in ipairs(node:named_children()) do
      -- `0 <= i < n` is one phrase; and a bracket for each link of a long chain would pass the nesting limit.
      local binder = node:type() == "binders"
      local link = (symbol == "&&" or symbol == "||" or symbol == "<" or symbol == "<=") and operator(child)
      local bounds = link and symbol:sub(1, 1) == "<" and (link == "<" or link == "<=")
      table.insert(pending, { node = child, bare = binder or bounds or (link and link == symbol) })
    end
  end

  local offsets, parts, done = vim.tbl_keys(insertions), {}, 0
  table.sort(offsets)
  for _, offset in ipairs(offsets) do
    vim.list_extend(parts, { text:sub(done + 1, offset), insertions[offset] })
    done = offset
  end
  return table.concat(parts) .. text:sub(done + 1)
end

-- Imports start at `folder`.
local function formula(language, text, folder)
  local command = { vim.env.CTLSTAR, "translate", "-", "--to", "ltl", "--k", "1", "--language", extensions[language] }
  local run = vim.system(command, { stdin = text, cwd = folder }):wait(60000)
  assert(run.code == 0, run.stderr)
  return run.stdout
end

-- Brackets change nothing where the two parsers agree.
local function assert_same_grouping(language, text, folder)
  assert(
    formula(language, text, folder) == formula(language, bracketed(language, text), folder),
    "the parsers group differently"
  )
end

local function specification(items)
  return 'INFO { TITLE: "" DESCRIPTION: "" SEMANTICS: Moore TARGET: Moore }\n'
    .. "GLOBAL { DEFINITIONS { holds(x) = x : a otherwise : b; } }\n"
    .. ("MAIN { OUTPUTS { a; b; c; o[999]; } GUARANTEE { %s } }"):format(table.concat(items, ";\n"))
end

-- `template` with its two %s filled by each pair.
local function each_pair(items, template, firsts, seconds)
  for _, first in ipairs(firsts) do
    for _, second in ipairs(seconds) do
      table.insert(items, template:format(first, second))
    end
  end
end

test("the comparison notices another grouping", function()
  equal(bracketed("tlsf", "ASSERT { !a -> b U c }"), "ASSERT {  ( ( (!a) -> b) U c) }")
  assert(formula("tlsf", specification({ "a -> b U c" })) ~= formula("tlsf", specification({ "a -> (b U c)" })))
end)

for language in pairs(extensions) do
  test(language .. ": each pair of operators groups as in the product", function()
    local binary = { "&&", "||", "->", "<->", "W", "U", "R", "AND", "OR", "IMPLIES", "EQUIV" }
    local prefix = { "!", "NOT", "X", "F", "G", "X[2]", "G[1:2]", "&&[0 <= i < 2] X[i]", "EXISTS[i IN {1, 2}] X[i]" }
    if language == "ctlstar" then
      vim.list_extend(binary, { "&", "|", "=>", "<=>", "∧", "∨", "→", "↔" })
      vim.list_extend(prefix, { "¬", "GF", "X AG", "X EX[2]" })
    end
    local numeric = { "+", "-", "*", "/", "%", "PLUS", "MINUS", "MUL", "DIV", "MOD" }
    local sets = { "(+)", "(*)", "(-)", "(\\)", "CUP", "CAP", "SETMINUS" }
    local items = {}
    each_pair(items, "X (a %s b %s c)", binary, binary)
    each_pair(items, "X (%s a %s b)", prefix, binary)
    each_pair(items, "X (a %s %s b && c)", binary, prefix)
    each_pair(items, "X o[47 %s 7 %s 3]", numeric, numeric)
    each_pair(
      items,
      "X o[%s %s 3]",
      { "SUM[4 <= i < 6] i", "*[4 <= i < 6] i", "MAX {4, 7}", "SIZEOF o" },
      { "-", "/", "%" }
    )
    each_pair(items, "X o[SUM[i IN {1, 2, 4, 8} %s {1, 2, 16, 32} %s {1, 4, 16, 64}] i]", sets, sets)
    each_pair(items, "holds(! 1 + 2 %s 3 %s false)", { "==", "!=", "<", ">=", "LEQ" }, { "&&", "||", "->" })
    assert_same_grouping(language, specification(items))
  end)

  test(language .. ": the past operators and the minus group as in the product", function()
    local past, logical = { "S", "T" }, { "S", "T", "&&", "||", "->", "<->" }
    local items = {}
    each_pair(items, "X (a %s b %s c)", logical, past)
    each_pair(items, "X (a %s b %s c)", past, logical)
    each_pair(items, "X (%s a %s b)", { "Y", "O", "H", "Y[2]", "H[0:2]", "! O" }, logical)
    each_pair(items, "X (a %s %s (b) && c)", logical, { "Y", "O[1:2]" })
    if language == "ctlstar" then
      each_pair(items, "X o[50 + -7 %s 2 %s 3]", { "*", "/", "%", "-" }, { "+", "*" })
    end
    assert_same_grouping(language, specification(items))
  end)

  test(language .. ": the queries capture what they should", function()
    local text = "DEFINITIONS { f(x) = &&[0 <= i < 2] G x[i]; }"
    local function captured(name)
      local query = vim.treesitter.query.parse(language, read("grammar/queries/" .. name .. ".scm"))
      local found = {}
      for id, node in query:iter_captures(parse(language, text), text) do
        found[query.captures[id] .. " " .. vim.treesitter.get_node_text(node, text)] = true
      end
      return found
    end
    for name, expected in pairs({
      highlights = { "keyword DEFINITIONS", "function f", "variable.parameter x", "operator &&", "keyword.operator G" },
      folds = { "fold " .. text },
      indents = { "indent.begin " .. text, "indent.branch }" },
      locals = { "local.definition.function f", "local.definition.parameter x", "local.definition.var i" },
    }) do
      local found = captured(name)
      for _, capture in ipairs(expected) do
        assert(found[capture], name .. " lacks " .. capture)
      end
    end
  end)
end

for _, folder in ipairs(arg) do
  test(folder .. ": every file parses, and groups as in the product", function()
    local count, problems = 0, {}
    for language, extension in pairs(extensions) do
      for _, path in ipairs(vim.fn.globpath(folder, "**/*." .. extension, true, true)) do
        count = count + 1
        local ok, problem = pcall(assert_same_grouping, language, read(path), vim.fs.dirname(path))
        if not ok then
          table.insert(problems, path .. ": " .. problem)
        end
      end
    end
    io.write(count, " files\n")
    assert(count > 0, "no specifications")
    equal(problems, {})
  end)
end

harness.finish()
