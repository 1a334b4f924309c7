package formula

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"text/scanner"
)

const (
	maxLength = 20_000 // Bytes.
	maxSize   = 50_000 // Nodes, once powers and the like are written out.
)

// callable is a function that a formula may call.
type callable struct {
	arguments int
	expand    func(a ...*Expr) *Expr
}

var callables = map[string]callable{
	"exp":    {1, func(a ...*Expr) *Expr { return apply(exp, a...) }},
	"log":    {1, func(a ...*Expr) *Expr { return apply(log, a...) }},
	"tanh":   {1, func(a ...*Expr) *Expr { return apply(tanh, a...) }},
	"cosh":   {1, func(a ...*Expr) *Expr { return apply(exp, a[0]).Plus(apply(exp, a[0].Scaled(-1))).Scaled(0.5) }},
	"sinh":   {1, func(a ...*Expr) *Expr { return a[0].Expm1().Minus(a[0].Scaled(-1).Expm1()).Scaled(0.5) }},
	"sqrt":   {1, func(a ...*Expr) *Expr { return apply(sqrt, a...) }},
	"abs":    {1, func(a ...*Expr) *Expr { return a[0].Max(a[0].Scaled(-1)) }},
	"max":    {2, func(a ...*Expr) *Expr { return a[0].Max(a[1]) }},
	"min":    {2, func(a ...*Expr) *Expr { return apply(ifLess, a[0], a[1], a[0], a[1]) }},
	"below":  {3, func(a ...*Expr) *Expr { return apply(ifLess, Voltage, a[0], a[1], a[2]) }},
	"bridge": {3, func(a ...*Expr) *Expr { return bridge(a[0].At(0, 0), a[1].At(0, 0), a[2]) }},
}

// bridge returns f, except between two voltages, where it is the straight line that joins f's values there.
func bridge(from, to float64, f *Expr) *Expr {
	first, last := f.Given(map[string]float64{"V": from}), f.Given(map[string]float64{"V": to})
	line := first.Plus(last.Minus(first).Times(Voltage.Minus(Number(from))).Over(Number(to - from)))
	outside := Voltage.Minus(Number(from)).Times(Number(to).Minus(Voltage))
	return apply(ifLess, outside, Number(0), f, line)
}

func raise(base, power *Expr) *Expr {
	const longestProduct = 8
	n := power.value
	if power.op != number || n != math.Trunc(n) || math.Abs(n) > longestProduct {
		return apply(exp, power.Times(apply(log, base)))
	}
	product := Number(1)
	for range int(math.Abs(n)) {
		product = product.Times(base)
	}
	if n < 0 {
		return Number(1).Over(product)
	}
	return product
}

// sum keeps the digits of exp(u) − 1 and its negative, where u is small.
func sum(op operation, a, b *Expr) *Expr {
	switch {
	case op == subtract && a.is(1) && b.op == exp:
		return b.args[0].Expm1().Scaled(-1)
	case a.op == exp && (op == subtract && b.is(1) || op == add && b.is(-1)):
		return a.args[0].Expm1()
	case op == add && a.is(-1) && b.op == exp:
		return b.args[0].Expm1()
	}
	return apply(op, a, b)
}

// vanishing returns u if e is a multiple of exp(u) − 1, and u depends on the voltage.
func vanishing(e *Expr) *Expr {
	if e.op == expm1 && e.hasVoltage {
		return e.args[0]
	}
	for _, factor := range e.args {
		if u := vanishing(factor); u != nil && e.op == multiply {
			return u
		}
	}
	return nil
}

// limit returns a/b, where b vanishes with u. Opening rates are 0/0 there, and take l'Hôpital's limit.
func limit(a, b, u *Expr) *Expr {
	const near = 1e-5
	return apply(ifLess, u.Times(u), Number(near*near), a.Derivative("V").Over(b.Derivative("V")), a.Over(b))
}

// Parse reads a formula of numbers, + − * / ^, brackets, functions, V, Ca and
// the other names given. A name with unusual characters stands in backquotes.
func Parse(text string, names []string) (*Expr, error) {
	scope := Scope{}
	for _, name := range names {
		scope[name] = Constant(name)
	}
	return scope.parse(text)
}

// Scope says what names stand for.
type Scope map[string]*Expr

// Read parses a text that is known to be right.
func (s Scope) Read(text string) *Expr {
	e, err := s.parse(text)
	if err != nil {
		panic(err)
	}
	return e
}

var plainSigns = strings.NewReplacer("**", "^", "−", "-", "·", "*", "×", "*")

func (s Scope) parse(text string) (*Expr, error) {
	if len(text) > maxLength {
		return nil, fmt.Errorf("a formula has at most %d characters", maxLength)
	}
	p := &parser{scope: Scope{"V": Voltage, "v": Voltage, "Ca": Calcium}}
	maps.Copy(p.scope, s)
	p.Init(strings.NewReader(plainSigns.Replace(text)))
	p.Mode = scanner.ScanIdents | scanner.ScanFloats | scanner.ScanRawStrings
	p.Error = func(_ *scanner.Scanner, message string) { p.fail(errors.New(message)) }
	p.token = p.Scan()
	e := p.sum()
	p.expect(scanner.EOF, "an operator, such as *,")
	return e, p.err
}

// parser descends recursively. After its first error it sees only the end of the text.
type parser struct {
	scanner.Scanner
	token rune
	scope Scope
	err   error
}

func (p *parser) fail(err error) *Expr {
	if p.token = scanner.EOF; p.err == nil {
		p.err = err
	}
	return Number(0)
}

func (p *parser) accept(token rune) bool {
	if p.err != nil || p.token != token {
		return false
	}
	p.token = p.Scan()
	return true
}

func (p *parser) expect(token rune, what string) {
	if p.token == scanner.EOF && token != scanner.EOF {
		p.fail(fmt.Errorf("%s is missing at the end", strings.TrimSuffix(what, ",")))
	} else if !p.accept(token) {
		p.fail(fmt.Errorf("%s should come before %.20q", what, p.TokenText()))
	}
}

func (p *parser) bounded(e *Expr) *Expr {
	if e.size > maxSize {
		return p.fail(errors.New("it is too involved; simplify it"))
	}
	return e
}

func (p *parser) sum() *Expr {
	for e := p.product(); ; e = p.bounded(e) {
		switch {
		case p.accept('+'):
			e = sum(add, e, p.product())
		case p.accept('-'):
			e = sum(subtract, e, p.product())
		default:
			return e
		}
	}
}

// product leaves a divisor that can vanish to the last, when its whole numerator is known.
func (p *parser) product() *Expr {
	var last *Expr
	for e := p.signed(); ; e = p.bounded(e) {
		switch {
		case p.accept('*'):
			e = e.Times(p.signed())
		case p.accept('/'):
			if divisor := p.signed(); last == nil && vanishing(divisor) != nil {
				last = divisor
			} else {
				e = e.Over(divisor)
			}
		case last != nil:
			return p.bounded(limit(e, last, vanishing(last)))
		default:
			return e
		}
	}
}

func (p *parser) signed() *Expr {
	if p.accept('-') {
		return p.signed().Scaled(-1)
	}
	p.accept('+')
	base := p.atom()
	if p.accept('^') {
		return p.bounded(raise(base, p.signed()))
	}
	return base
}

func (p *parser) atom() *Expr {
	text := strings.Trim(p.TokenText(), "`")
	switch {
	case p.accept(scanner.Int) || p.accept(scanner.Float):
		value, err := strconv.ParseFloat(text, 64)
		if err != nil {
			return p.fail(fmt.Errorf("%.20q is not a usable number", text))
		}
		return Number(value)
	case p.accept(scanner.Ident) || p.accept(scanner.RawString):
		return p.named(text)
	}
	if p.expect('(', "a number, a name or a bracket"); p.err != nil {
		return Number(0)
	}
	e := p.sum()
	p.expect(')', "an operator or a closing bracket")
	return e
}

func (p *parser) named(name string) *Expr {
	if e, known := p.scope[name]; known {
		return e
	}
	f, known := callables[name]
	if !known {
		return p.fail(fmt.Errorf("%.32q is unknown; use V, Ca, a name under [constants], or one of the functions %s",
			name, strings.Join(slices.Sorted(maps.Keys(callables)), ", ")))
	}
	p.expect('(', "an opening bracket")
	args := []*Expr{p.sum()}
	for p.accept(',') {
		args = append(args, p.sum())
	}
	if p.expect(')', "an operator or a closing bracket"); len(args) != f.arguments {
		return p.fail(fmt.Errorf("%s takes %d argument(s), not %d", name, f.arguments, len(args)))
	}
	return p.bounded(f.expand(args...))
}

// MustParse is Parse for a text that is known to be right. An empty one gives NaN.
func MustParse(text string, names []string) *Expr {
	if text == "" {
		return Number(math.NaN())
	}
	e, err := Parse(text, names)
	if err != nil {
		panic(err)
	}
	return e
}

// Reserved reports whether a name has a meaning in every formula or program.
func Reserved(name string) bool {
	_, isFunction := callables[name]
	return isFunction || slices.Contains([]string{"v", Voltage.name, Calcium.name, Input.name}, name)
}

// Size returns the number of operations and operands in e.
func (e *Expr) Size() int { return e.size }
