package formula

// StepSize is the constant in which a Stepping keeps its step, in ms.
var StepSize = Constant("step size")

// Stepping is a neuron as a program.
type Stepping struct {
	Program *Program
	// SetUp starts the states from the voltage. Prepare computes what depends
	// on constants alone, and must run again when one changes. Step takes a step.
	SetUp, Prepare, Step Code
	Varied               []Row // The constants that differ among neurons.
	States               []Row // All but the voltage.
	Peak                 Row   // The highest voltage since the row was last set.
	stepSize             Row
}

// Finish takes the code of a step from the program, and adds to it the search for the peak.
func (s *Stepping) Finish(varied []string) {
	p, peak := s.Program, Variable("peak voltage")
	p.Assign(peak, peak.Max(Voltage))
	s.Step, s.Prepare, s.Peak, s.stepSize = p.Take(), p.prepare, p.Compute(peak), p.Compute(StepSize)
	for _, name := range varied {
		s.Varied = append(s.Varied, p.Compute(Variable(name)))
	}
}

// Runner is a Machine of either precision.
type Runner interface {
	Run(Code)
	Fill(Row, float64)
}

// Start puts every lane at a voltage, in mV.
func (s Stepping) Start(m Runner, voltage float64) {
	m.Fill(voltageRow, voltage)
	m.Fill(s.Peak, voltage)
	m.Run(s.SetUp)
}

// SetStep sets StepSize, and prepares the steps that follow.
func (s Stepping) SetStep(m Runner, step float64) {
	m.Fill(s.stepSize, step)
	m.Run(s.Prepare)
}
