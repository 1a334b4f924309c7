package pool

import (
	"context"
	"errors"
	"slices"
	"testing"
)

func TestEachVisitsEveryIndex(t *testing.T) {
	squares := make([]int, 5)
	err := Each(t.Context(), 3, len(squares), func(_ context.Context, i int) error {
		squares[i] = i * i
		return nil
	})
	if err != nil || !slices.Equal(squares, []int{0, 1, 4, 9, 16}) {
		t.Error(squares, err)
	}
}

func TestEachStopsAtAnError(t *testing.T) {
	failure, calls := errors.New("failed"), 0
	err := Each(t.Context(), 1, 1000, func(context.Context, int) error {
		calls++
		return failure
	})
	if !errors.Is(err, failure) || calls > 2 {
		t.Errorf("%d calls, error %v", calls, err)
	}
}
