package method

import (
	"testing"

	"neurofit/lib/model"
)

func TestTheFavouriteYieldsOnlyToAClearWinner(t *testing.T) {
	c := contest{candidates: []string{"first", "second"}, margin: 0.1}
	for _, tried := range []struct {
		first, second *float64
		want          string
	}{{new(0.3), new(0.25), "first"}, {new(0.3), new(0.15), "second"}, {nil, new(0.9), "second"}, {nil, nil, "first"}} {
		if got := c.rank([]model.Entry{{Method: "first", Error: tried.first}, {Method: "second", Error: tried.second}})[0]; got.Method != tried.want {
			t.Errorf("%+v came first, and not the %s", got, tried.want)
		}
	}
}
