-- A Spectra file becomes a specification, though no server is attached to it.

local harness = require("harness")
local user = require("user")
local test, equal, contains, eventually = harness.test, harness.equal, harness.contains, harness.eventually

test("the result opens unwritten, and is checked", function()
  user.edit("tests/editors/fixtures/lamp.spectra")
  vim.cmd("Ctlstar import")
  user.sees_message("Imported: Spectra lets a controller break the assumptions")
  equal(vim.fn.expand("%:t"), "lamp.ctls")
  equal(vim.bo.modified, true)
  contains(user.text(), "ASSERT { follows: button -> next(lit); }")
  user.sees_status("[realisable")
end)

test("an error in the unwritten source is in the quickfix list", function()
  user.edit("tests/editors/fixtures/lamp.spectra")
  user.replace("next(lit)", "next(dark)")
  vim.cmd("Ctlstar import")
  eventually(function()
    local item = assert(vim.fn.getqflist()[1])
    equal({ item.lnum, item.col, item.text }, { 4, 31, "`dark` is not declared" })
  end)
end)

harness.finish()
