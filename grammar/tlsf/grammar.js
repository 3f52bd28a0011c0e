module.exports = require("../define-grammar")("tlsf");
