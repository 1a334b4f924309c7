package training

import "slices"

// block is the batches of some steps, packed end to end for a feed.
type block struct {
	values  []float32
	lengths []int // By step, the padded length of its trains.
}

// nextBlock draws so many batches from the stream.
func (r *run) nextBlock(steps int) (b block) {
	var parts [][]float32
	for range steps {
		batch, length := r.stream.next()
		tokens, mask, labels := pack(r.start, batch, length, r.stream.classWeights)
		parts = append(parts, tokens, mask, labels)
		b.lengths = append(b.lengths, length)
	}
	b.values = slices.Concat(parts...)
	return b
}

// packAhead packs each block while the device trains on the one before, until the run ends or stop is called.
// It starts after the steps that are done. A block has at most so many, and ends where a checkpoint is due.
func (r *run) packAhead(done, most int) (blocks <-chan block, stop func()) {
	packed, stopped := make(chan block), make(chan struct{})
	go func() {
		for total := r.settings.steps(); done < total; {
			steps := min(most, stepsPerCheckpoint-done%stepsPerCheckpoint, total-done)
			select {
			case packed <- r.nextBlock(steps):
				done += steps
			case <-stopped:
				return
			}
		}
	}()
	return packed, func() { close(stopped) }
}
