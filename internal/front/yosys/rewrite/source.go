package rewrite

import "github.com/headway-hw/headway/internal/front/verilog"

// Prefix begins each name that the rewriting adds.
const Prefix = "headway$"

// The names that it adds.
const (
	// Here is a wire of 0 in each module and generate block. An operator on it is never
	// folded, and its name gives the scope.
	Here = Prefix + "here"
	// Outside is the wire that stands for an index beyond an array's bounds.
	Outside = Prefix + "outside"
	// Refused, with an index into [Source.Refusals], names a missing module.
	Refused = Prefix + "refused"
	// Bound, with an index into [Source.Arrays], a dollar sign and a position, names a wire
	// with one of the numbers in the array's Type.
	Bound = Prefix + "bound"
	// Unit is, for slang, an instance in the top with the facts of the packages and of the unit.
	Unit = Prefix + "unit"
	// UnitPackage stands for a package in the names of what is declared outside all modules.
	UnitPackage = "$unit"
	// BoxOutput is the type of a cell that drives an output of a black box, and has the output's name.
	BoxOutput = Prefix + "box"
)

// The attributes that it adds. One that holds an index counts from 1.
const (
	// ModuleMark is on each module, with its index.
	ModuleMark = "headway_module"
	// CheckMark is on the operator of "Here ^ condition", with the check's index.
	CheckMark = "headway_check"
	// PortMark is on the operator of "Here | expression", with the connection's index.
	PortMark = "headway_port"
	// FloatMark is on a ?: whose undefined constants are z.
	FloatMark = "headway_z"
	// UnnamedMark is on an array of a block of statements, which has no bounds to go by.
	UnnamedMark = "headway_unnamed"
	// EnumMark is on each parameter that stands for a name of an enum.
	EnumMark = "headway_enum"
	// DataMark is on a wire, with the name of a memory's file. LoadMark is on it too, with an index into [Source.Loads].
	DataMark = "headway_data"
	LoadMark = "headway_load"

	// EdgesMark is, for slang, on a wire with a bit for each event of a clocked block. It has a word
	// for each: posedge, negedge or global. BlockMark is on it too, with the index of the module.
	EdgesMark = "headway_edges"
	BlockMark = "headway_block"
	// FirstMark is, for slang, on a wire that stands for $initstate.
	FirstMark = "headway_first"
	// FactMark, a kind of fact, a colon and a name make an attribute about that name. It is on a
	// wire in the scope of the name.
	FactMark = "headway_fact_"
)

// The kinds of fact.
const (
	// TypeFact has the type, as $typename spells it, and ValueFact the value of a parameter.
	TypeFact  = "type"
	ValueFact = "value"
	// LinkFact is a TypeFact about a signal in a port of the top that is an interface.
	LinkFact = "link"
	// EnumFact has a type whose enums declare their names here.
	EnumFact = "enum"
	// BoxFact is about an output of a black box.
	BoxFact = "headway_box"
	// AnyFact frees a variable in each step, and AnyFirstFact in the first, as the attributes of these names do.
	AnyFact      = "anyseq"
	AnyFirstFact = "anyconst"
)

// Options say how to rewrite.
type Options struct {
	// Slang is set if that reads the result, and not Yosys's own front end.
	Slang bool
	// BlackBoxes are modules whose bodies are left out, beside those with that attribute.
	BlackBoxes []string
	// Widths gives the width in which to evaluate some of the connections, by their index.
	Widths map[int]int
}

// Source is a rewritten unit.
type Source struct {
	Options
	Modules     []*Module
	Checks      []Check
	Arrays      []Array
	Connections []Connection
	Refusals    []error
	// Uses has the place of an instance of each module.
	Uses map[string]verilog.Place
	// Implicit has the names that stand where a wire needs no declaration.
	Implicit map[string]bool
	// Hidden has the checks between translate_off and translate_on, in final blocks, and in Options.BlackBoxes.
	Hidden []Hidden
	// Imports has what is imported outside all modules, as "package::name" or "package::*".
	Imports []string
	// Initial has, for slang, the lines of the initial blocks.
	Initial map[verilog.Place]bool
	// Loads has the place of each $readmemh and $readmemb.
	Loads []verilog.Place
	// UnknownData is set if a memory's file has a name that no DataMark shows.
	UnknownData bool

	parts  []*part
	tokens []verilog.Token
	lines  []int // of the text: the position of each one's first token, or -1
}

// Module is a module's definition.
type Module struct {
	Name       string
	Start, End verilog.Place
	// Box is set for a black box, and for a module with nothing in it.
	Box bool
	// Used is set for an interface, and if some module has an instance of it.
	Used bool
	// Parameters are those that an instance may set, and Imports are as the unit's.
	Parameters, Imports []string
	// Links has the ports that are interfaces with checks. If it is the top, no instance makes them.
	Links []Hidden
	// Warnings say where the model has more behaviour than the module.
	Warnings []string
	// Places has, for slang, where each name is first declared, in whichever scope.
	Places map[string]verilog.Place
	// Blocking has the names that a clocked block assigns with =.
	Blocking map[string]bool
	// Overlaid has the arrays that are read from a file after they are given other first values.
	// Yosys would read the file first.
	Overlaid map[string]bool
}

// CheckKind says what a check asks for.
type CheckKind uint8

// The kinds of check.
const (
	Assert CheckKind = iota
	Assume
	Cover
	// Severity is an $error or a $fatal, which claims that it is never reached.
	Severity
	// Straddle fails where a write lies partly beyond its dimension. The model would leave out all of it.
	Straddle
)

// Check is an assertion, an assumption or the like.
type Check struct {
	Kind CheckKind
	// Initial is set if it counts in the first step only, although its block always runs.
	Initial     bool
	Label, Text string
	verilog.Place
}

// Array is a signal with an unpacked dimension, with several packed ones, or of a struct or an enum. Its elements
// have the addresses from max(lowest index, 0) on if it has one unpacked dimension, and else
// from 0 on, with each index rising and the last one fastest.
type Array struct {
	Name string
	// Type is as $typename would spell it, with a # for each number.
	Type string
}

// Connection is an expression on a port whose value depends on the port's width.
type Connection struct {
	verilog.Place
	// Width is that in which it is evaluated, if that was asked for.
	Width int
	// Exact is set if a wider evaluation may change the low bits too.
	Exact bool
}

// Hidden is a check that is left out.
type Hidden struct {
	verilog.Place
	// Module is the one around it, or nil.
	Module *Module
	// By is what hides it, such as "translate_off".
	By string
}
