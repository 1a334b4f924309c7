package report

import (
	"cmp"
	"fmt"

	"neurofit/lib/ddf"
	experiment "neurofit/reproduce/ddf"
	"neurofit/reproduce/scale"
)

// The protocols: what the experiments do at the standard scale, as a notebook's cells spell it out.
var (
	statesProtocol   = stateMapOf(experiment.States.Jobs(scale.Standard)[0])
	guidesProtocol   = Guides{Duration: experiment.TrainingEnd}
	voltageProtocol  = mapOf(experiment.VoltageOnlySettings(scale.Standard))
	recordedProtocol = mapOf(experiment.RecordedSettings(scale.Standard))
	gridProtocol     = mapOf(experiment.GridSettings(scale.Standard))
	junctionProtocol = circuitOf(gridProtocol, experiment.JunctionConductance)
	synapseProtocol  = circuitOf(mapOf(experiment.SynapseSettings(scale.Standard)), experiment.SynapseConductance)
	searchProtocol   = Training{Centres: gridProtocol.Centres, Duration: experiment.TrainingEnd}
	centresProtocol  = Training{
		Centres:  last(experiment.CentreCounts(scale.Standard)),
		Duration: experiment.TrainingEnd,
		Noise:    last(experiment.NoiseLevels),
	}
	authorsProtocol = authorsMapOf(mapOf(experiment.AuthorsSettings(scale.Standard)))
	pulseProtocol   = Pulse{Current: -60, Duration: 7}
)

func last[T any](items []T) T { return items[len(items)-1] }

// scaledCentres returns the scale's own number where a reader has left the protocol's, and otherwise theirs.
func scaledCentres(given, protocol, atScale int) int {
	if given == protocol {
		return atScale
	}
	return given
}

// within refuses a setting that lies outside a range, or is NaN.
func within[T int | float64](name string, value, least, most T) error {
	if value >= least && value <= most {
		return nil
	}
	return fmt.Errorf("%s is %v; use %v to %v", name, value, least, most)
}

// withinOrSearched also allows 0, which leaves a setting to the search.
func withinOrSearched[T int | float64](name string, value, least, most T) error {
	if err := within(name, value, least, most); err != nil && value != 0 {
		return fmt.Errorf("%w, or 0 to search for it", err)
	}
	return nil
}

const (
	fewestCentres = 5
	// mostSearchedCentres keeps a search, which fits many maps, to some minutes.
	mostSearchedCentres = 2000
	// The ranges of R, in mV⁻², and of β.
	leastShape, mostShape = 1e-5, 10.0
	leastRidge, mostRidge = 1e-6, 1e6
)

// Map holds the settings of the paper's form. Any but Centres is searched for if it is 0.
type Map struct {
	Centres   int
	Dimension int     // D.
	Delay     int     // τ, in samples.
	Shape     float64 // R, in mV⁻².
	Ridge     float64 // β.
}

func mapOf(s ddf.Settings) Map {
	p := s.Plain
	return Map{Centres: s.Centres, Dimension: p.Dimension, Delay: p.Delay, Shape: p.Basis.Shape, Ridge: p.Ridge}
}

// Check implements catalog.Settings. The longest delay stays within a forecast's history.
func (m Map) Check() error {
	centres := within("Centres", m.Centres, fewestCentres, experiment.AuthorsCentres)
	if m.Dimension == 0 || m.Delay == 0 || m.Shape == 0 || m.Ridge == 0 {
		centres = within("Centres, in a search,", m.Centres, fewestCentres, mostSearchedCentres)
	}
	return cmp.Or(
		centres,
		withinOrSearched("Dimension", m.Dimension, 2, 10),
		withinOrSearched("Delay", m.Delay, 1, 500),
		withinOrSearched("Shape", m.Shape, leastShape, mostShape),
		withinOrSearched("Ridge", m.Ridge, leastRidge, mostRidge),
	)
}

// inFirst returns the first of a protocol's jobs alone, under these settings.
func (m Map) inFirst(jobs []experiment.Job, protocol Map) []experiment.Job {
	job, plain := jobs[0], *jobs[0].Settings.Plain
	plain.Dimension, plain.Delay = m.Dimension, m.Delay
	plain.Basis.Shape, plain.Ridge = m.Shape, m.Ridge
	job.Settings.Plain = &plain
	job.Settings.Centres = scaledCentres(m.Centres, protocol.Centres, job.Settings.Centres)
	return []experiment.Job{job}
}

// StateMap holds the settings of the map that sees all four states, and so needs no delays.
type StateMap struct {
	Centres int
	Shape   float64 // R, in mV⁻².
	Ridge   float64 // β.
}

func stateMapOf(job experiment.StateJob) StateMap {
	return StateMap{Centres: job.Centres, Shape: job.Shape, Ridge: job.Ridge}
}

// Check implements catalog.Settings.
func (m StateMap) Check() error {
	return cmp.Or(
		within("Centres", m.Centres, fewestCentres, experiment.AuthorsCentres),
		within("Shape", m.Shape, leastShape, mostShape),
		within("Ridge", m.Ridge, 1e-9, mostRidge),
	)
}

// AuthorsMap holds the settings of a fit on the authors' centres, which fix D and τ.
type AuthorsMap struct {
	Centres int     // How many of theirs, from the first.
	Shape   float64 // R, in mV⁻².
	Ridge   float64 // β.
	Lag     int     // Of the training current in the second reading, in samples.
}

func authorsMapOf(m Map) AuthorsMap {
	return AuthorsMap{Centres: m.Centres, Shape: m.Shape, Ridge: m.Ridge, Lag: experiment.AuthorsLag}
}

// Check implements catalog.Settings.
func (m AuthorsMap) Check() error {
	return cmp.Or(
		within("Centres", m.Centres, fewestCentres, experiment.AuthorsCentres),
		within("Shape", m.Shape, leastShape, mostShape),
		within("Ridge", m.Ridge, leastRidge, mostRidge),
		within("Lag", m.Lag, 1, 500),
	)
}

// Guides describes the NaKL voltage from which τ and D are read.
type Guides struct {
	Duration float64 // ms.
	Noise    float64 // Its standard deviation, mV.
}

// Check implements catalog.Settings.
func (g Guides) Check() error {
	return cmp.Or(within("Duration", g.Duration, 150, 2000), within("Noise", g.Noise, 0, 20))
}

// Training describes the data and the size of a search on the NaKL neuron.
type Training struct {
	Centres  int
	Duration float64 // ms.
	Noise    float64 // Its standard deviation, mV.
}

// Check implements catalog.Settings.
func (t Training) Check() error {
	return cmp.Or(
		within("Centres", t.Centres, fewestCentres, mostSearchedCentres),
		within("Duration", t.Duration, experiment.History, 2000),
		within("Noise", t.Noise, 0, 20),
	)
}

// Circuit holds the settings of two coupled maps. Their R and β are searched for, and so are D and τ if they are 0.
type Circuit struct {
	Conductance float64 // mS/cm².
	Centres     int
	Dimension   int // D.
	Delay       int // τ, in samples.
}

func circuitOf(cell Map, conductance float64) Circuit {
	return Circuit{Conductance: conductance, Centres: cell.Centres, Dimension: cell.Dimension, Delay: cell.Delay}
}

func (c Circuit) cell() Map { return Map{Centres: c.Centres, Dimension: c.Dimension, Delay: c.Delay} }

// Check implements catalog.Settings.
func (c Circuit) Check() error {
	return cmp.Or(within("Conductance", c.Conductance, 0.01, 5), c.cell().Check())
}

// Pulse is a step of current.
type Pulse struct {
	Current  float64 // µA/cm².
	Duration float64 // ms.
}

// Check implements catalog.Settings.
func (p Pulse) Check() error {
	return cmp.Or(within("Current", p.Current, -100, 100), within("Duration", p.Duration, 0.1, 500))
}
