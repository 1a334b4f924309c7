package wavenet

import (
	"math"

	"neurofit/internal/num"
)

// Range is an interval of one input, in that input's own unit.
type Range struct {
	Lo float64 `json:"lo"`
	Hi float64 `json:"hi"`
}

func (r Range) width() float64          { return r.Hi - r.Lo }
func (r Range) contains(x float64) bool { return r.Lo <= x && x <= r.Hi }
func (r Range) clamp(x float64) float64 { return min(max(x, r.Lo), r.Hi) }
func (r Range) valid() bool             { return r.Lo <= r.Hi && num.Finite(r.width()) }

// single reports whether r is one value, up to the rounding of resampling it.
func (r Range) single() bool { return r.width() <= 1e-10*math.Abs(r.Hi) }

// padded widens r by a fraction of its width at each end, or by 1 if it is single.
func (r Range) padded(fraction float64) Range {
	margin := fraction * r.width()
	if r.single() {
		margin = 1
	}
	return Range{r.Lo - margin, r.Hi + margin}
}

// emptyRange contains nothing, and becomes the range of whatever it includes.
var emptyRange = Range{math.Inf(1), math.Inf(-1)}

func (r *Range) include(x float64) {
	if x < r.Lo {
		r.Lo = x
	}
	if x > r.Hi {
		r.Hi = x
	}
}
