package collocation

import "math"

// These are structs, not arrays, so that the compiler keeps them in registers.

// trio holds a quantity at the three nodes of a step.
type trio struct{ start, mid, end float64 }

func uniform(x float64) trio { return trio{x, x, x} }

func (t trio) plus(o trio) trio      { return trio{t.start + o.start, t.mid + o.mid, t.end + o.end} }
func (t trio) minus(o trio) trio     { return trio{t.start - o.start, t.mid - o.mid, t.end - o.end} }
func (t trio) times(o trio) trio     { return trio{t.start * o.start, t.mid * o.mid, t.end * o.end} }
func (t trio) scaled(k float64) trio { return trio{t.start * k, t.mid * k, t.end * k} }
func (t trio) dot(o trio) float64    { return t.start*o.start + t.mid*o.mid + t.end*o.end }
func (t trio) inverse() trio         { return trio{1 / t.start, 1 / t.mid, 1 / t.end} }

// sech2 returns 1 − t², the slope of tanh where its value is t.
func (t trio) sech2() trio { return trio{1 - t.start*t.start, 1 - t.mid*t.mid, 1 - t.end*t.end} }

// pair holds a quantity at the two nodes that a step solves for.
type pair struct{ mid, end float64 }

func (p pair) plus(o pair) pair      { return pair{p.mid + o.mid, p.end + o.end} }
func (p pair) scaled(k float64) pair { return pair{p.mid * k, p.end * k} }

func (p pair) size() float64 { return math.Abs(p.mid) + math.Abs(p.end) }

// change returns p as a change of a trio, whose start is given.
func (p pair) change() trio { return trio{0, p.mid, p.end} }

// block is a linear map from a trio to a pair.
type block struct{ mid, end trio }

func (b *block) apply(t trio) pair { return pair{b.mid.dot(t), b.end.dot(t)} }

// addTimes adds the map t ↦ o(factor·t), with the product taken node by node.
func (b *block) addTimes(o *block, factor trio) {
	b.mid, b.end = b.mid.plus(o.mid.times(factor)), b.end.plus(o.end.times(factor))
}

// unknown returns the part of b that acts on the two unknown nodes.
func (b *block) unknown() square { return square{b.mid.mid, b.mid.end, b.end.mid, b.end.end} }

// square is a linear map between pairs: the matrix with rows (a, b) and (c, d).
type square struct{ a, b, c, d float64 }

func (s square) apply(p pair) pair       { return pair{s.a*p.mid + s.b*p.end, s.c*p.mid + s.d*p.end} }
func (s square) minus(o square) square   { return square{s.a - o.a, s.b - o.b, s.c - o.c, s.d - o.d} }
func (s square) scaled(k float64) square { return square{s.a * k, s.b * k, s.c * k, s.d * k} }

func (s square) times(o square) square {
	return square{s.a*o.a + s.b*o.c, s.a*o.b + s.b*o.d, s.c*o.a + s.d*o.c, s.c*o.b + s.d*o.d}
}

func (s square) inverse() square {
	k := 1 / (s.a*s.d - s.b*s.c)
	return square{s.d * k, -s.b * k, -s.c * k, s.a * k}
}
