package dic

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"

	"gonum.org/v1/gonum/mat"

	"neurofit/internal/atomicfile"
	"neurofit/internal/filekind"
	"neurofit/internal/textfile"
	"neurofit/lib/dic/family"
	"neurofit/lib/dic/internal/network"
)

// maxModelSize bounds a network file, in bytes.
const maxModelSize = 256 << 20

// Model is a trained network for one family of neurons. It is safe for
// concurrent use, and round-trips through encoding/json.
type Model struct {
	family     family.Family
	generator  *family.Generator
	network    *network.Network
	file       network.File
	provenance Provenance
}

// Provenance says how a network was trained.
type Provenance struct {
	Command    string          // That trains it again; empty if none was given.
	Settings   json.RawMessage // The training.Settings, with their seed.
	Neurons    int             // Active neurons in the training set.
	Parameters int
	Trained    int // Parameters that training moved; fewer than all after a transfer.
	Device     string
}

// Family returns the neurons about which the network knows.
func (m *Model) Family() family.Family { return m.family }

// Provenance returns how the network was trained.
func (m *Model) Provenance() Provenance { return m.provenance }

// PaperNetwork returns a copy of the network in the form of paper_network.go. Where the network takes more features
// than the paper's two, as the built-in ones do, its Features supplies them.
//
// It reads a train in one piece. So give it no more than the network saw at once in training: for the built-in stg,
// up to 65 spikes within 3 s, and for da, up to 129 within 9 s.
func (m *Model) PaperNetwork() PaperNetwork {
	a, scaling := m.network.Architecture, m.network.Scaling
	features := func(times []float64) *mat.Dense {
		if a.Lags == 1 && a.Harmonics == 0 {
			return PaperFeatures(times, scaling.Interval.Mean, scaling.Interval.Deviation)
		}
		tokens := m.network.Tokens(times)
		return mat.NewDense(tokens.Rows, tokens.Cols, tokens.Data)
	}
	weights := map[string]*mat.Dense{}
	for _, p := range a.Parameters() {
		weights[p.Name] = mat.NewDense(p.Rows, p.Cols, slices.Clone(m.network.Weights[p.Name].Data))
	}
	return PaperNetwork{
		Features:  features,
		Weights:   weights,
		Blocks:    a.Blocks,
		Heads:     a.Heads,
		Couplings: a.Couplings,
		Spread:    math.Exp(scaling.LogSpread),
	}
}

// Load reads a network that Save wrote.
func Load(path string) (*Model, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("cannot open the network: %w", err)
	}
	defer file.Close()
	content, err := textfile.ReadAll(io.LimitReader(file, maxModelSize), textfile.UTF8)
	m := new(Model)
	if err == nil {
		err = m.UnmarshalJSON(content)
	}
	if err != nil {
		const remedy = "copy it again, or make one with `make train-dic`"
		return nil, fmt.Errorf("%s: not a usable network (%w); %s", path, err, remedy)
	}
	return m, nil
}

// Save writes the network atomically. It replaces only another network.
func (m *Model) Save(path string) error {
	content, err := json.MarshalIndent(m.file, "", " ")
	if err != nil {
		return err
	}
	return filekind.Network.Write(path, atomicfile.Bytes(append(content, '\n')))
}

// MarshalJSON implements json.Marshaler.
func (m *Model) MarshalJSON() ([]byte, error) { return json.Marshal(m.file) }

// UnmarshalJSON implements json.Unmarshaler, and checks every weight.
func (m *Model) UnmarshalJSON(content []byte) error {
	var read Model
	err := json.Unmarshal(content, &read.file)
	if err != nil {
		return err
	}
	if read.network, err = read.file.Unpack(); err != nil {
		return err
	}
	if read.family, err = family.ByName(read.file.Family); err != nil {
		return err
	}
	inputs := len(read.file.Scaling.Conductances)
	if inputs != 0 && inputs != len(read.family.Model.Channels) {
		return fmt.Errorf("its screen takes %d conductances, which the %s model does not have",
			inputs, read.file.Family)
	}
	read.generator, err = read.family.Generator()
	if err = errors.Join(err, json.Unmarshal(read.file.Provenance, &read.provenance)); err != nil {
		return err
	}
	*m = read
	return nil
}
