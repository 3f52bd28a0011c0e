---@meta
-- What the server's commands and notifications carry. docs/protocol.md defines them.
-- A `null` in an object is a missing key.

---@alias ctlstar.Verdict "REALIZABLE"|"UNREALIZABLE"|"UNKNOWN"
---@alias ctlstar.Value boolean|integer|string
---@alias ctlstar.Values table<string, ctlstar.Value?>
---@alias ctlstar.Move { set: ctlstar.Values, length?: string }|{ option: integer }

---@class ctlstar.Status
---@field uri string
---@field meaning? string
---@field k? integer
---@field parameters table<string, integer|string>
---@field errors integer
---@field hasGuarantees boolean
---@field verdict? ctlstar.Verdict
---@field certified boolean
---@field stale boolean
---@field summary? string
---@field warning? string
---@field ahtStates? integer
---@field running? { command: string, live: boolean, message?: string }

---@class ctlstar.Result
---@field uri string
---@field command string
---@field result any
---@field stale boolean
---@field message string

---@class ctlstar.CodeOptions
---@field name? string
---@field monitor? boolean

---@class ctlstar.Handle
---@field id integer
---@field meaning string
---@field subject "machine"|"strategy"
---@field states integer
---@field listed boolean
---@field size string
---@field formats string[]
---@field has_rules boolean
---@field variables ctlstar.Variable[]

---@class ctlstar.Variable
---@field name string
---@field role "input"|"output"|"register"
---@field type "boolean"|"range"|"enum"
---@field low? integer
---@field high? integer
---@field names? string[]

---@class ctlstar.Item
---@field name? string
---@field text string

---@class ctlstar.Wish: ctlstar.Item
---@field kept? boolean
---@field conflicts_with ctlstar.Item[]

---@class ctlstar.ConflictEntry
---@field name? string
---@field text string
---@field uri string
---@field range lsp.Range

---@class ctlstar.Solution
---@field meaning string
---@field verdict ctlstar.Verdict
---@field summary string
---@field warning? string
---@field preferences? ctlstar.Wish[]
---@field handle? ctlstar.Handle
---@field text? string
---@field core? ctlstar.ConflictEntry[]

---@class ctlstar.Decision
---@field meaning string
---@field verdict "SATISFIABLE"|"UNSATISFIABLE"|"VALID"|"INVALID"|"UNKNOWN"
---@field valid boolean
---@field summary string
---@field text string
---@field places ctlstar.ConflictEntry[]

---@class ctlstar.Step
---@field state integer
---@field values ctlstar.Values
---@field first? integer These four are a play's.
---@field last? integer
---@field time? string
---@field moved? ctlstar.Values
---@field fails? boolean Of a log.

---@class ctlstar.Excerpt
---@field title string
---@field step integer
---@field variables ctlstar.Variable[]
---@field steps { step: integer, time?: string, values: ctlstar.Values }[]

---@class ctlstar.LogAnswer
---@field log string
---@field text string
---@field meaning string
---@field excerpts ctlstar.Excerpt[]

---@class ctlstar.Witness
---@field name? string
---@field text string
---@field steps ctlstar.Step[]
---@field from integer
---@field strategy? string
---@field loopStart integer

---@class ctlstar.Term
---@field text string
---@field holds? boolean
---@field value? string

---@class ctlstar.Rule
---@field kind "output"|"definition"|"memory"
---@field target ctlstar.Term
---@field terms ctlstar.Term[]
---@field comment string

---@class ctlstar.Position
---@field steps ctlstar.Step[]
---@field steps_taken integer
---@field time? string
---@field state integer
---@field shown_values ctlstar.Values
---@field notes string[]
---@field prompt? { question: string, variables?: ctlstar.Variable[], defaults?: ctlstar.Values, options?: string[] }
---@field preview? { values: ctlstar.Values, notes: string[], rules: ctlstar.Rule[], why?: string }
---@field refusal? string
