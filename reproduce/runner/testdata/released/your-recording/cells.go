// The code cells of the released your-recording.ipynb. Never edit them.
package released

import (
	"fmt"
	"os"

	"neurofit/lib/compare"
	"neurofit/lib/figure"
	"neurofit/lib/neuron"
	"neurofit/lib/recording"
	"neurofit/lib/recording/recfile"
	"neurofit/lib/spike"
	"neurofit/lib/stimulus"
	trials "neurofit/reproduce/compare"
	"neurofit/reproduce/ledger"
	nb "neurofit/reproduce/notebook"
	"neurofit/reproduce/scale"
)

// Put your file's path here. While it is empty, a simulated cell stands in.
const file = ""

// Only for a file that does not state these itself; an error will tell you which.
// For example: recfile.Options{CurrentFile: "i.dat", Step: 0.02, CurrentUnit: "nA"}.
var options = recfile.Options{}

func load() []recording.Recording {
	if file != "" {
		return nb.Must(recfile.Load(file, options))
	}
	drive := nb.Must(stimulus.Lorenz{}.Stimulus(1200, 0.02))
	cell := nb.Must(neuron.Simulate(nb.Context(), neuron.NaKL{}, drive, neuron.Options{})).Recording()
	cell.Name = "simulated NaKL neuron"
	return []recording.Recording{cell}
}

// comparison fits every method once. The fits are stored, so only the first call is slow.
func comparison() compare.Result {
	methods, seeds := compare.Methods(), 1
	if nb.Scale() == scale.Quick {
		methods = []compare.Method{compare.Passive(), compare.GIF(), compare.DDF()}
	}
	return nb.Must(trials.Results(nb.Context(), methods, seeds, nb.Must(trials.Split(load()))))[0]
}

func cell4() {
	options.Warn = func(message string) { fmt.Println("warning:", message) }
	var sweep recording.Recording
	var found spike.Detection
	for i, s := range load() {
		if d := spike.Detect(s.Voltage, s.Step); i == 0 || len(d.Times) > len(found.Times) {
			sweep, found = s, d
		}
	}
	nb.Check(recording.CheckTraining([]recording.Recording{sweep}))

	f := figure.New(3, 1)
	f.Title, f.RowHeight, f.RowWeights = figure.Printable(sweep.Name), 1.5, []float64{2, 1.3, 3.5}
	f.Panel(0, 0).Labels("", "I ("+sweep.Unit.Symbol()+")").Trace(0, sweep.Step, sweep.Current, figure.Style{Color: figure.Blue})
	f.Panel(1, 0).XRange(0, sweep.Duration()).YCategories("spikes").Raster(found.Times, 0, figure.Style{Color: figure.Vermilion})
	f.Panel(2, 0).Labels("time in the sweep (ms)", "voltage (mV)").Trace(0, sweep.Step, sweep.Voltage, figure.Style{})
	nb.Show(f)
}

func cell6() {
	result := comparison()
	table := result.Table()
	nb.ShowTable(ledger.Table{Columns: table[0], Rows: table[1:]})
	fmt.Println(result.Verdict)
	for _, caution := range result.Cautions {
		fmt.Println(caution)
	}
	for _, row := range result.Rows {
		for _, message := range row.Messages() {
			fmt.Printf("%s: %s\n", row.Method, message)
		}
	}
}

func cell7() {
	nb.Show(comparison().ForecastFigure())
}

func cell9() {
	nb.Check(os.MkdirAll("../build", 0o777))
	page := nb.Must(os.Create("../build/your-recording.html"))
	nb.Check(comparison().WriteHTML(page))
	nb.Check(page.Close())
	fmt.Println("wrote build/your-recording.html")
}
