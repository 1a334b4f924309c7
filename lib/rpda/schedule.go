package rpda

// A schedule is a sequence of stages. A stage is one minimisation, with the data re-injected every M samples.
// An attempt is the stages from one first guess up to M = comparisonBlock, where false starts are told from good
// ones. The best attempt then goes on to the free run.
const (
	freeRun         = 0  // The block size that stands for no re-injection.
	comparisonBlock = 32 // The block size at which attempts are compared.
)

// run follows the schedule and returns the unknowns that it ends with.
func (s *search) run() candidate {
	switch s.settings.Schedule {
	case Paper:
		best := s.bestAttempt(s.paperAttempt)
		return s.growByTwo(best)
	case SingleShot:
		x := s.start(s.settings.Start)
		s.fitFirstBlock(x, freeRun, strongBarriers)
		only := s.endAttempt(x, freeRun)
		return s.fitFreeRun(only)
	default:
		best := s.bestAttempt(s.fastAttempt)
		return s.growFourfold(best, 4*comparisonBlock)
	}
}

// paperAttempt is the outer loop of PaperRecursion: every attempt begins at the
// same guess, with M₀ = 2, 4, 6, … in turn, and adds 2 to M at each stage.
func (s *search) paperAttempt(candidate) candidate {
	x := s.start(s.settings.Start)
	firstBlock := 2 + 2*s.attempt
	s.fitFirstBlock(x, firstBlock, strongBarriers)
	for block := firstBlock + 2; block < comparisonBlock; block += 2 {
		s.fitStage(x, block, roughEffort)
	}
	return s.endAttempt(x, comparisonBlock)
}

// growByTwo goes on adding 2 to M until the free run fits. With a wrong model
// that would take thousands of stages, so once a budget of work is spent, M quadruples.
func (s *search) growByTwo(c candidate) candidate {
	workLimit := s.work + workBudget
	block := comparisonBlock + 2
	for s.needsBlock(c, block) && s.work < workLimit {
		s.fitStage(c.x, block, roughEffort)
		block += 2
	}
	return s.growFourfold(c, block)
}
