package rmm

import (
	"context"

	"neurofit/lib/internal/numeric/pool"
	"neurofit/lib/rmm/internal/core"
)

// UsesCPU reports whether a backend is sure to train with the fused CPU code.
func UsesCPU(b Backend) bool {
	_, resident := b.(core.Device)
	_, undecided := b.(core.Contender)
	return !resident && !undecided
}

// Place returns the backend on which to train so many problems of this one's shape. That is the problem's
// own, unless accel.Choose left it open: then a few steps are timed on the GPU and on the cores.
// inAll counts these problems and any others that would keep the cores busy beside them.
//
// FitAll does this itself. Place is for a program that shares out the cores on its own.
func Place(ctx context.Context, p Problem, alike, inAll int) (Backend, error) {
	f, err := newFitting(ctx, p.Sweeps, p.Settings)
	if err != nil {
		return nil, err
	}
	return f.place(ctx, alike*f.settings.Members, inAll*f.settings.Members)
}

// placeAll settles the backend of each fit that has left it open.
func placeAll(ctx context.Context, trainers []*trainer) error {
	undecided := func(t *trainer) bool { _, is := t.backend().(core.Contender); return is }
	teams, _ := byPace(trainers, undecided)
	for _, alike := range teams {
		placed, err := alike[0].place(ctx, len(alike), len(trainers))
		if err != nil {
			return err
		}
		for _, t := range alike {
			t.use(placed)
		}
	}
	return nil
}

// place takes counts of members.
func (f *fitting) place(ctx context.Context, alike, inAll int) (Backend, error) {
	contender, undecided := f.backend().(core.Contender)
	if !undecided {
		return f.backend(), nil
	}
	spare := &trainer{fitting: f} // Its steps are thrown away.
	spare.parameters, spare.Raw = newParameters(f.layout, f.membranes, !f.settings.Plain, spare.random(-1))
	if err := spare.prepare(ctx); err != nil {
		return nil, err
	}
	cores := pool.Size(f.settings.Workers)
	work := core.Work{Fits: alike, AtOnce: min(cores, inAll)}
	work.Workers = cores / work.AtOnce
	for _, st := range f.settings.stages() {
		spare.Epoch = st.first
		if epoch := spare.plan(st, spare.starts.fitting(st.shot)); len(epoch) > 0 && st.epochs > 0 {
			work.Phases = append(work.Phases, core.Phase{Learner: spare.learner(st), Epoch: epoch, Epochs: st.epochs})
		}
	}
	return contender.Race(ctx, work), ctx.Err()
}

// use makes the fit train on a backend.
func (f *fitting) use(b Backend) {
	f.settings.Backend = b
	atOnce := pool.Size(f.settings.Workers)
	if _, resident := b.(core.Device); resident {
		atOnce = f.settings.Members
	}
	f.workload = newWorkload(f.settings, atOnce)
}
