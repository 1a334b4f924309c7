package method

import (
	"testing"

	"neurofit/lib/model"
)

func TestTheFavouriteYieldsOnlyToAClearWinner(t *testing.T) {
	c := contest{candidates: []string{"first", "second"}, margin: 0.1}
	for _, tried := range []struct {
		first, second *float64 // Their errors; nil for no score.
		want          string
	}{
		{first: new(0.3), second: new(0.25), want: "first"}, // Within the margin.
		{first: new(0.3), second: new(0.15), want: "second"},
		{first: nil, second: new(0.9), want: "second"},
		{first: nil, second: nil, want: "first"},
	} {
		entries := []model.Entry{{Method: "first", Error: tried.first}, {Method: "second", Error: tried.second}}
		if got := c.rank(entries)[0]; got.Method != tried.want {
			t.Errorf("%+v came first, and not the %s", got, tried.want)
		}
	}
}
