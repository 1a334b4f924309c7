package page

import (
	"net/http"
	"sync"

	"neurofit/lib/dic"
	"neurofit/lib/neuron/population"
)

// run is the outcome of one upload.
type run struct {
	id          string
	populations []*dic.Population
	responses   [][]population.Response // nil unless simulated.
}

// runs holds the latest runs.
type runs struct {
	mutex  sync.Mutex
	latest []*run
}

func (k *runs) keep(r *run) {
	k.mutex.Lock()
	defer k.mutex.Unlock()
	older := k.latest[:min(len(k.latest), keptRuns-1)]
	k.latest = append([]*run{r}, older...)
}

// find returns the run that the request names, or answers that it is gone.
func (k *runs) find(w http.ResponseWriter, r *http.Request) *run {
	k.mutex.Lock()
	defer k.mutex.Unlock()
	for _, kept := range k.latest {
		if kept.id == r.PathValue("run") {
			return kept
		}
	}
	http.Error(w, "That result is no longer kept; generate it again.", http.StatusNotFound)
	return nil
}
