package wavenet

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"neurofit/lib/internal/numeric/pool"
	"neurofit/lib/progress"
	"neurofit/lib/recording"
)

const (
	searchSeconds  = 14.0 // Estimated CPU time of a search with Effort 1.
	mostCandidates = 400  // With Effort 1; short recordings reach this first.
	generation     = 6    // Candidates tried side by side.
	finalists      = 6    // Candidates that get an audition.
)

// candidate is a recipe and how it fared on data that its fits had not seen.
type candidate struct {
	order  order
	recipe Recipe
	verdict
}

// search is a small evolutionary search over the menu.
type search struct {
	settings Settings // With one worker, since the candidates run in parallel.
	workers  int
	sweeps   []recording.Recording
	judge    *judge
	menu     menu
	datasets map[float64]*dataset // By step.

	budget, spent float64 // Estimated CPU seconds.
	tried         map[string]bool
	ranked        []candidate // Best first.
	refusal       error       // Why the last recipe that could not be fitted was dropped.
}

func newSearch(sweeps []recording.Recording, threshold float64, settings Settings) *search {
	s := &search{
		settings: settings,
		workers:  settings.Workers,
		sweeps:   sweeps,
		judge:    newJudge(sweeps, threshold),
		datasets: map[float64]*dataset{},
		budget:   searchSeconds * cmp.Or(settings.Effort, 1),
		tried:    map[string]bool{},
	}
	s.settings.Workers = 1
	s.menu = newMenu(sweeps, s.judge, settings)
	return s
}

// run returns the best candidate that it finds within the budget.
func (s *search) run(ctx context.Context) (candidate, error) {
	random := rand.New(rand.NewPCG(s.settings.Seed, 0))
	for batch := s.opening(); len(batch) > 0; batch = s.offspring(random) {
		if err := s.try(ctx, batch); err != nil {
			return candidate{}, err
		}
		if len(s.ranked) == 0 {
			return candidate{}, s.refusal
		}
		s.settings.Progress.Report(progress.Step{
			Stage: "choosing settings",
			Done:  int(100 * min(s.spent/s.budget, 1)),
			Total: 100,
			Note:  fmt.Sprintf("held-out loss %.3f", s.ranked[0].loss),
		})
	}
	return s.final(ctx)
}

// opening returns the first orders that the budget allows, or else the cheapest.
func (s *search) opening() []candidate {
	var batch []candidate
	for _, o := range firstOrders {
		batch = s.admit(batch, o, s.budget/4)
	}
	if len(batch) > 0 {
		return batch
	}
	cheapest := slices.MinFunc(firstOrders, func(a, b order) int {
		return cmp.Compare(s.cost(s.menu.recipe(a)), s.cost(s.menu.recipe(b)))
	})
	return s.admit(nil, cheapest, math.MaxFloat64)
}

// offspring returns new variations on the best candidates, drawn from fewer of
// those as the budget runs out.
func (s *search) offspring(random *rand.Rand) []candidate {
	var batch []candidate
	unspent := max(1-s.spent/s.budget, 0)
	parents := min(2+int(6*unspent), len(s.ranked))
	for attempt := 0; attempt < 100 && len(batch) < generation; attempt++ {
		parent := s.ranked[random.IntN(parents)]
		batch = s.admit(batch, parent.order.vary(random), s.budget/20)
	}
	return batch
}

func (s *search) cost(r Recipe) float64 { return r.cost(s.judge.duration()) }

// admit adds an order to batch if its recipe is new and affordable.
func (s *search) admit(batch []candidate, o order, dearest float64) []candidate {
	recipe := s.menu.recipe(o)
	key := fmt.Sprint(recipe)
	cost := max(s.cost(recipe), searchSeconds/mostCandidates)
	if s.tried[key] || s.spent >= s.budget || min(cost, math.MaxFloat64) > dearest {
		return batch
	}
	s.tried[key] = true
	s.spent += cost
	return append(batch, candidate{order: o, recipe: recipe})
}

// try cross-validates a batch and ranks those that could be fitted.
func (s *search) try(ctx context.Context, batch []candidate) error {
	for _, c := range batch {
		if s.datasets[c.recipe.Step] == nil {
			s.datasets[c.recipe.Step] = newDataset(s.sweeps, c.recipe.Step, s.judge.threshold)
		}
	}
	refusals := make([]error, len(batch))
	err := pool.Each(ctx, s.workers, len(batch), func(ctx context.Context, i int) (err error) {
		c := &batch[i]
		c.verdict, err = s.judge.crossValidate(ctx, s.datasets[c.recipe.Step], c.recipe, s.settings)
		if _, tooLarge := errors.AsType[*TooLargeError](err); tooLarge || errors.Is(err, errTooShort) {
			refusals[i] = err
			return nil
		}
		return err
	})
	for i, c := range batch {
		if refusals[i] != nil {
			s.refusal = refusals[i]
		} else {
			s.ranked = append(s.ranked, c)
		}
	}
	slices.SortStableFunc(s.ranked, func(a, b candidate) int { return cmp.Compare(a.loss, b.loss) })
	return err
}

// final picks among the best candidates by their held-out loss plus their audition.
func (s *search) final(ctx context.Context) (candidate, error) {
	best := s.ranked[:min(finalists, len(s.ranked))]
	if len(best) == 1 {
		return best[0], nil
	}
	totals := make([]float64, len(best))
	err := pool.Each(ctx, s.workers, len(best), func(ctx context.Context, i int) error {
		loss, err := s.judge.audition(ctx, s.datasets[best[i].recipe.Step], best[i].recipe, s.settings)
		totals[i] = best[i].loss + loss
		return err
	})
	return best[slices.Index(totals, slices.Min(totals))], err
}
