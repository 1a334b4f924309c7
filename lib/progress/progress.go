// Package progress lets long computations say how far they are.
package progress

// Step describes how far one stage of a computation has come.
type Step struct {
	Stage string // What is being done, such as "searching settings".
	Done  int    // Units finished.
	Total int    // Units in the stage; 0 when unknown.
	Note  string // A short figure of merit, such as "loss 0.12"; may be empty.

	// Share is how much of the stage's time has passed, from 0 to 1, where its
	// units differ in cost. 0 means Done/Total.
	Share float64 `json:",omitempty"`
}

// Func receives steps, possibly from several goroutines at once.
type Func func(Step)

// Report passes step to f, unless f is nil.
func (f Func) Report(step Step) {
	if f != nil {
		f(step)
	}
}

func (s Step) share() float64 {
	if s.Share > 0 || s.Total == 0 {
		return s.Share
	}
	return float64(s.Done) / float64(s.Total)
}
