package rmm

import (
	"slices"
	"strings"
	"sync"

	"neurofit/lib/progress"
)

// workload weighs the members' epochs by their cost, so that the time left can be told.
type workload struct {
	mutex  sync.Mutex
	epochs []int     // Done, by member.
	spent  []float64 // Share of a member's work that is done after each number of epochs.
	atOnce int       // Members that train at once.
}

func newWorkload(s Settings, atOnce int) *workload {
	spent := []float64{0}
	for _, st := range s.stages() {
		for range st.epochs {
			spent = append(spent, spent[len(spent)-1]+st.epochCost())
		}
	}
	for i := range spent {
		spent[i] /= spent[len(spent)-1]
	}
	return &workload{epochs: make([]int, s.Members), spent: spent, atOnce: min(atOnce, s.Members)}
}

// epochCost is the samples that an epoch takes a gradient through, or 1 for a stage that has the fit to itself.
func (st stage) epochCost() float64 { return float64(max(st.draws*st.size*max(st.shot, 1), 1)) }

// advance records a member's epochs. It returns those of all members, and the share of the time that has passed.
// Members train in waves, and a last wave that leaves cores idle takes as long as a full one.
func (w *workload) advance(member, epochs int) (done int, share float64) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	w.epochs[member] = min(epochs, len(w.spent)-1)
	waves := float64((len(w.epochs) + w.atOnce - 1) / w.atOnce)
	for wave := range slices.Chunk(w.epochs, w.atOnce) {
		for _, n := range wave {
			done += n
			share += w.spent[n] / float64(len(wave)) / waves
		}
	}
	return done, share
}

// report tells of the epochs that a member has finished.
func (t *trainer) report(name, note string) {
	done, share := t.workload.advance(t.member, t.Epoch)
	t.settings.Progress.Report(progress.Step{
		Stage: "training on " + t.backend().String(),
		Done:  done,
		Total: t.settings.Members * t.settings.Epochs,
		Share: share,
		Note:  strings.TrimSuffix(name+", "+note, ", "),
	})
}
