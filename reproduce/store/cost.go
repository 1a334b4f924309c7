package store

import (
	"context"
	"maps"
	"math"
	"sync"
	"time"
)

// cost is what a result took to compute.
type cost struct {
	seconds float64 // From its start to its end.
	// By key, the share of the wall time that went to the job itself and to each
	// result under it. The shares of all jobs add up to the time of a run.
	shares map[string]float64
}

// clock shares out the wall time equally among the jobs that are working, and not waiting for others.
var clock struct {
	sync.Mutex // Also guards every account.
	working    int
	read       time.Time
	share      float64 // What a job that had always been working would have got, in seconds.
}

// account follows one job. A nil account follows nothing.
type account struct {
	began   time.Time
	waits   int     // Calls for other results that are under way.
	own     float64 // Its share so far, less the clock's reading while it works.
	ofNeeds map[string]float64
}

type accountKey struct{}

func accountOf(ctx context.Context) *account {
	a, _ := ctx.Value(accountKey{}).(*account)
	return a
}

func openAccount(ctx context.Context) (context.Context, *account) {
	a := &account{began: time.Now(), waits: 1, ofNeeds: map[string]float64{}}
	a.addWaits(-1)
	return context.WithValue(ctx, accountKey{}, a), a
}

// addWaits starts or stops the job's work when its waits reach or leave 0.
func (a *account) addWaits(change int) {
	clock.Lock()
	defer clock.Unlock()
	if clock.working > 0 {
		clock.share += time.Since(clock.read).Seconds() / float64(clock.working)
	}
	clock.read = time.Now()
	if a.waits == 0 {
		clock.working, a.own = clock.working-1, a.own+clock.share
	}
	if a.waits += change; a.waits == 0 {
		clock.working, a.own = clock.working+1, a.own-clock.share
	}
}

// wait stops the job's share until the function that it returns is called.
func (a *account) wait() (resume func()) {
	if a == nil {
		return func() {}
	}
	a.addWaits(1)
	return func() { a.addWaits(-1) }
}

// include notes a result that the job uses.
func (a *account) include(needed cost) {
	if a != nil {
		clock.Lock()
		defer clock.Unlock()
		maps.Copy(a.ofNeeds, needed.shares)
	}
}

func (a *account) close(key string) cost {
	a.addWaits(1)
	a.ofNeeds[key] = math.Round(1000*a.own) / 1000
	return cost{seconds: time.Since(a.began).Seconds(), shares: a.ofNeeds}
}
