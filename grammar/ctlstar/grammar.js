module.exports = require("../define-grammar")("ctlstar");
