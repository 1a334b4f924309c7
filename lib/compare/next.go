package compare

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"neurofit/internal/shell"
)

// Arguments are the words with which the neurofit command reads a comparison's data: files first, then any flags.
// The report writes its commands with them, and quotes them itself. Without them it writes placeholders.
type Arguments struct {
	Train []string // For `neurofit fit`.
	Test  []string // For `neurofit predict`.

	TrainHoldsTest bool // Train also names the sweeps that were held out, as after SplitSteps.
}

// Advice is one thing to do after a comparison.
type Advice struct {
	Text     string
	Commands []string // For a POSIX shell, in order; there may be none.
}

// exportable holds the methods whose models `neurofit export` takes.
var exportable = []string{"conductance", "rpda", "ddf", "iaf", "rmm", "passive"}

// Next says what to do with the verdict. A comparison keeps no model, so that begins with a fit.
func (r Result) Next() (all []Advice) {
	if r.Unfinished != nil {
		const format = "Compare again with a longer --budget, such as 10m, so that %s can finish."
		all = append(all, Advice{Text: fmt.Sprintf(format, strings.Join(r.Unfinished, ", "))})
	}
	if r.Trusted == "" {
		return append(all, Advice{Text: "No model is good enough to use. See with neurofit info that the units, " +
			"the current and the spikes are read right. If they are, give more sweeps or a longer recording, " +
			"with training currents that span those of the test."})
	}
	fit := "The comparison keeps no model, so fit " + r.Trusted + " again, and see what it found."
	if r.Arguments.TrainHoldsTest {
		fit += " This fit learns from the test's sweeps too."
	}
	model := r.outputName(r.Trusted + ".model")
	predict := slices.Concat([]string{"predict", model}, r.testWords(), []string{"-o", r.outputName("forecast.csv")})
	return append(all,
		Advice{fit, []string{r.fitCommand(r.Trusted), command("show", model)}},
		Advice{"Forecast the voltage under this recording's current, or any other's.", []string{command(predict...)}},
		r.exportAdvice())
}

// exportAdvice exports the trusted model or, if NEURON cannot take that, the best that it can.
func (r Result) exportAdvice() Advice {
	export := func(name string) string {
		return command("export", r.outputName(name+".model"), "--to", "neuron", "-o", r.outputName(name))
	}
	if slices.Contains(exportable, r.Trusted) {
		return Advice{"Take the model to NEURON.", []string{export(r.Trusted)}}
	}
	refusal := "A model of " + r.Trusted + " cannot be exported to NEURON. "
	by := r.ranking()
	candidates := where(r.ranked(by), func(row Row) bool { return slices.Contains(exportable, row.Method) })
	if len(candidates) == 0 {
		const format = "Those of %s can, but none of them gave a usable model here."
		return Advice{Text: refusal + fmt.Sprintf(format, strings.Join(exportable, ", "))}
	}
	best := candidates[0]
	text := refusal + fmt.Sprintf("The best that can is %s, with %s", best.Method, by.describe(best))
	if !r.isUseful(best, by) {
		return Advice{Text: text + ", which is too poor to trust."}
	}
	return Advice{text + ".", []string{r.fitCommand(best.Method), export(best.Method)}}
}

// fitCommand fits a method with the seed that the figures show.
func (r Result) fitCommand(name string) string {
	row := r.Rows[slices.IndexFunc(r.Rows, func(row Row) bool { return row.Method == name })]
	options := []string{"--seed", fmt.Sprint(row.scoredTrials()[0].Seed), "-o", r.outputName(name + ".model")}
	return command(slices.Concat([]string{"fit", name}, r.trainWords(), options)...)
}

func command(words ...string) string { return "neurofit " + shell.Join(words...) }

func (r Result) trainWords() []string { return orPlaceholder(r.Arguments.Train, "TRAINING_FILE") }

func (r Result) testWords() []string { return orPlaceholder(r.Arguments.Test, "TEST_FILE") }

func orPlaceholder(words []string, placeholder string) []string {
	if len(words) == 0 {
		return []string{placeholder}
	}
	return words
}

// outputName begins with the training file's name, so that one cell's files do not replace another's.
func (r Result) outputName(ending string) string {
	file := filepath.Base(orPlaceholder(r.Arguments.Train, "cell")[0])
	stem := strings.TrimSuffix(file, filepath.Ext(file))
	return shell.Path(strings.NewReplacer("*", "", "?", "").Replace(stem) + "-" + ending)
}
