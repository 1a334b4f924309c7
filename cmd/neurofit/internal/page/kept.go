package page

import (
	"fmt"
	"net/http"
	"strconv"
	"sync"

	"neurofit/lib/dic/survey"
)

// run is the outcome of one upload.
type run struct {
	id string
	survey.Survey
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

// find returns the run with an id, or nil.
func (k *runs) find(id string) *run {
	k.mutex.Lock()
	defer k.mutex.Unlock()
	for _, kept := range k.latest {
		if kept.id == id {
			return kept
		}
	}
	return nil
}

// serving passes a request on with the run that it names, or answers that this is gone.
func (k *runs) serving(answer func(*run, http.ResponseWriter, *http.Request)) http.HandlerFunc {
	const format = "This result is no longer kept: the server holds only its last %d, and none once it has stopped."
	return func(w http.ResponseWriter, r *http.Request) {
		if done := k.find(r.PathValue("run")); done != nil {
			answer(done, w, r)
		} else {
			http.Error(w, fmt.Sprintf(format, keptRuns), http.StatusGone)
		}
	}
}

// cell returns the cell with a number, if there is one and it has a population.
func (done *run) cell(number string) (*survey.Cell, error) {
	i, err := strconv.Atoi(number)
	if err != nil || i < 0 || i >= len(done.Cells) || done.Cells[i].Population == nil {
		return nil, fmt.Errorf("there is no population %q", number)
	}
	return &done.Cells[i], nil
}

// memberOf returns the number of one of a cell's neurons.
func memberOf(cell *survey.Cell, number string) (int, error) {
	size := len(cell.Population.Conductances)
	member, err := strconv.Atoi(number)
	if err != nil || member < 0 || member >= size {
		return 0, fmt.Errorf("the member must be a whole number from 0 to %d", size-1)
	}
	return member, nil
}
