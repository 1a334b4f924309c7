// Package formula reads the formulas of a model description, differentiates
// them, and compiles them to programs that run many neurons side by side.
package formula

import "math"

// The variables that change during a simulation.
var (
	Voltage = Variable("V")  // mV.
	Calcium = Variable("Ca") // µM.
)

type operation int32

// The operations. The vector kernel knows those up to ifLess by these numbers.
const (
	multiply    operation = iota
	multiplyAdd           // a·b + c, in programs only.
	relax                 // a + (b − a)·c, likewise.
	add
	multiply3 // a·b·c, likewise.
	multiply4
	subtract
	divide
	exp
	expm1
	tanh
	sqrt
	ifLess // c if a < b, else d.
	log
	native
	number
	variable
)

// Expr is a formula. It never changes, so parts may be shared.
type Expr struct {
	op    operation
	args  []*Expr
	value float64
	name  string
	call  func(float64) float64

	size       int  // Nodes, with shared parts counted each time.
	costly     bool // It holds more than arithmetic.
	hasVoltage bool
	hasOther   bool // It holds another variable.
	changing   bool // It holds a variable that is no constant.
}

// Number returns a constant.
func Number(value float64) *Expr { return &Expr{op: number, value: value, size: 1} }

// Variable returns a named value.
func Variable(name string) *Expr {
	return &Expr{op: variable, name: name, size: 1, hasVoltage: name == "V", hasOther: name != "V", changing: true}
}

// Constant returns a named value that no step changes.
func Constant(name string) *Expr { return &Expr{op: variable, name: name, size: 1, hasOther: true} }

// OfVoltage returns f(V), which cannot be differentiated.
func OfVoltage(f func(float64) float64) *Expr { return Expr{op: native, call: f}.with(Voltage) }

// Plus returns e + o.
func (e *Expr) Plus(o *Expr) *Expr { return apply(add, e, o) }

// Minus returns e − o.
func (e *Expr) Minus(o *Expr) *Expr { return apply(subtract, e, o) }

// Times returns e·o.
func (e *Expr) Times(o *Expr) *Expr { return apply(multiply, e, o) }

// Over returns e/o.
func (e *Expr) Over(o *Expr) *Expr { return apply(divide, e, o) }

// Scaled returns k·e.
func (e *Expr) Scaled(k float64) *Expr { return Number(k).Times(e) }

// Expm1 returns exp(e) − 1.
func (e *Expr) Expm1() *Expr { return apply(expm1, e) }

// Max returns the greater of e and o.
func (e *Expr) Max(o *Expr) *Expr { return apply(ifLess, e, o, o, e) }

// IfLess returns yes where e < o, and no elsewhere.
func (e *Expr) IfLess(o, yes, no *Expr) *Expr { return apply(ifLess, e, o, yes, no) }

func apply(op operation, args ...*Expr) *Expr { return Expr{op: op}.with(args...) }

func (e *Expr) is(value float64) bool { return e.op == number && e.value == value }

// with applies e's operation to other arguments, and simplifies.
func (e Expr) with(args ...*Expr) *Expr {
	first, last := args[0], args[len(args)-1]
	switch op := e.op; {
	case op == add && first.is(0), op == multiply && (first.is(1) || last.is(0)):
		return last
	case (op == add || op == subtract) && last.is(0), (op == multiply || op == divide) && (last.is(1) || first.is(0)):
		return first
	case op == ifLess && first.op == number && args[1].op == number:
		if first.value < args[1].value {
			return args[2]
		}
		return last
	}
	made := &Expr{op: e.op, call: e.call, args: args, size: 1, costly: e.op >= exp}
	for _, arg := range args {
		made.size, made.costly = min(made.size+arg.size, math.MaxInt32), made.costly || arg.costly
		made.hasVoltage, made.hasOther = made.hasVoltage || arg.hasVoltage, made.hasOther || arg.hasOther
		made.changing = made.changing || arg.changing
	}
	if !made.hasVoltage && !made.hasOther {
		return Number(made.At(0, 0))
	}
	return made
}

// At evaluates e at a voltage and a calcium concentration. Any other variable is NaN.
func (e *Expr) At(v, calcium float64) float64 {
	switch {
	case e.op == number:
		return e.value
	case e.op == variable && e.hasVoltage:
		return v
	case e.op == variable && e.name == Calcium.name:
		return calcium
	case e.op == variable:
		return math.NaN()
	}
	a := e.args[0].At(v, calcium)
	if len(e.args) == 1 {
		return function(e.op, e.call)(a)
	}
	switch b := e.args[1].At(v, calcium); {
	case e.op == add:
		return a + b
	case e.op == subtract:
		return a - b
	case e.op == multiply:
		return a * b
	case e.op == divide:
		return a / b
	case a < b:
		return e.args[2].At(v, calcium)
	}
	return e.args[3].At(v, calcium)
}

var functions = [...]func(float64) float64{
	exp:   math.Exp,
	expm1: math.Expm1,
	tanh:  math.Tanh,
	sqrt:  math.Sqrt,
	log:   math.Log,
}

func function(op operation, call func(float64) float64) func(float64) float64 {
	if op == native {
		return call
	}
	return functions[op]
}

// Uses reports whether e holds the named variable.
func (e *Expr) Uses(name string) bool {
	for _, arg := range e.args {
		if arg.Uses(name) {
			return true
		}
	}
	return e.op == variable && e.name == name
}

// Given returns e with numbers in place of some variables.
func (e *Expr) Given(values map[string]float64) *Expr {
	if value, given := values[e.name]; given && e.op == variable {
		return Number(value)
	}
	if len(e.args) == 0 {
		return e
	}
	args := make([]*Expr, len(e.args))
	for i, arg := range e.args {
		args[i] = arg.Given(values)
	}
	return e.with(args...)
}

// Derivative returns the derivative of e with respect to the named variable.
func (e *Expr) Derivative(name string) *Expr {
	switch {
	case !e.Uses(name):
		return Number(0)
	case e.op == variable:
		return Number(1)
	case e.op == ifLess:
		return e.with(e.args[0], e.args[1], e.args[2].Derivative(name), e.args[3].Derivative(name))
	}
	a, da := e.args[0], e.args[0].Derivative(name)
	switch e.op {
	case exp, expm1:
		return apply(exp, a).Times(da)
	case tanh:
		return Number(1).Minus(e.Times(e)).Times(da)
	case sqrt:
		return da.Over(e.Scaled(2))
	case log:
		return da.Over(a)
	case native:
		return Number(math.NaN())
	}
	b, db := e.args[1], e.args[1].Derivative(name)
	switch e.op {
	case multiply:
		return da.Times(b).Plus(a.Times(db))
	case divide:
		return da.Minus(e.Times(db)).Over(b)
	}
	return e.with(da, db)
}
