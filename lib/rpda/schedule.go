package rpda

const (
	defaultRestarts = 12
	// The default stops restarting after this much work, of which 1e8 takes
	// about 5 s. The larger limit holds below hopefulRMS.
	workLimit, hopefulWorkLimit = 6e7, 6e8
)

// run follows the schedule and returns the unknowns that it ends with.
func (s *search) run() candidate {
	switch s.settings.Schedule {
	case Paper:
		return s.growByTwo(s.bestOf(s.paperAttempt))
	case SingleShot:
		x := s.start(s.settings.Start)
		s.open(x, freeRun, strongBarriers)
		return s.finish(s.judge(x, freeRun))
	default:
		return s.release(s.bestOf(s.fastAttempt), 4*judgingBlock)
	}
}

// bestOf makes attempts until one explains the data, and returns the best.
func (s *search) bestOf(attempt func(best candidate) candidate) candidate {
	best := attempt(candidate{})
	for s.ctx.Err() == nil && !s.explains(best) && s.mayRestart(best) {
		s.attempt++
		if next := attempt(best); next.rms < best.rms {
			best = next
		}
	}
	s.attempt = best.attempt
	s.problem.setGrid(best.grid)
	return best
}

func (s *search) mayRestart(best candidate) bool {
	switch {
	case s.settings.Restarts != 0:
		return s.attempt < s.settings.Restarts
	case best.rms < hopefulRMS:
		return s.attempt < defaultRestarts && s.work < hopefulWorkLimit
	default:
		return s.attempt < defaultRestarts && s.work < workLimit
	}
}

func (s *search) paperAttempt(candidate) candidate {
	x, first := s.start(s.settings.Start), 2+2*s.attempt
	s.open(x, first, strongBarriers)
	for block := first + 2; block < judgingBlock; block += 2 {
		s.minimize(x, block, growing)
	}
	return s.judge(x, judgingBlock)
}

// growByTwo goes on adding 2 to M until the free run fits. With a wrong model
// that would take thousands of stages, so past a limit on the work M quadruples.
func (s *search) growByTwo(c candidate) candidate {
	block, limit := judgingBlock+2, s.work+workLimit
	for ; s.needsBlock(c, block) && s.work < limit; block += 2 {
		s.minimize(c.x, block, growing)
	}
	return s.release(c, block)
}
