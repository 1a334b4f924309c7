package formula

import "strings"

// Notation says how another language writes the parts of a formula that differ among languages.
type Notation struct {
	Number func(magnitude float64) string
	Name   func(variable string) string
	// Call writes exp, expm1, tanh, sqrt or log of one argument, or ifless(a, b, yes, no).
	Call func(function string, arguments ...string) string
}

// How tightly a written part holds together.
const (
	ofSum = iota
	ofProduct
	ofAtom
)

var functionNames = map[operation]string{
	exp:    "exp",
	expm1:  "expm1",
	tanh:   "tanh",
	sqrt:   "sqrt",
	log:    "log",
	ifLess: "ifless",
}

// Text writes a parsed formula with + - * / and brackets.
func (e *Expr) Text(n Notation) string { return e.text(n, ofSum) }

// text brackets e if it holds together less tightly than its place needs.
func (e *Expr) text(n Notation, needed int) string {
	text, binding := e.write(n)
	if binding < needed {
		return "(" + text + ")"
	}
	return text
}

func (e *Expr) write(n Notation) (text string, binding int) {
	switch {
	case e.op == number && e.value < 0:
		return "(-" + n.Number(-e.value) + ")", ofAtom
	case e.op == number:
		return n.Number(max(e.value, 0)), ofAtom // Not −0.
	case e.op == variable:
		return n.Name(e.name), ofAtom
	}
	join := func(sign string, binding int) (string, int) {
		return strings.Join([]string{e.args[0].text(n, binding), sign, e.args[1].text(n, binding+1)}, " "), binding
	}
	switch e.op {
	case add:
		return join("+", ofSum)
	case subtract:
		return join("-", ofSum)
	case multiply:
		return join("*", ofProduct)
	case divide:
		return join("/", ofProduct)
	}
	var arguments []string
	for _, arg := range e.args {
		arguments = append(arguments, arg.Text(n))
	}
	return n.Call(functionNames[e.op], arguments...), ofAtom
}
