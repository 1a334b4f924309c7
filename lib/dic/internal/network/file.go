package network

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"

	"neurofit/lib/dic/family"
	"neurofit/lib/internal/numeric/vec"
)

const (
	formatName    = "neurofit-dic-network"
	formatVersion = 1
)

// File is a trained network as it is stored, in JSON.
type File struct {
	Format       string
	Version      int
	Family       string
	Provenance   json.RawMessage // How it was trained.
	Architecture Architecture
	Scaling      Scaling
	Familiar     [NumTraits]family.Range // What the training trains spanned.
	Weights      map[string][]byte       // Row-major little-endian float32.
}

// Pack returns a file with the network's weights, rounded to single precision.
func (n *Network) Pack() File {
	f := File{
		Format:       formatName,
		Version:      formatVersion,
		Architecture: n.Architecture,
		Scaling:      n.Scaling,
		Weights:      map[string][]byte{},
	}
	for name, m := range n.Weights {
		var packed []byte
		for _, value := range m.Data {
			packed = binary.LittleEndian.AppendUint32(packed, math.Float32bits(float32(value)))
		}
		f.Weights[name] = packed
	}
	return f
}

// Unpack checks the file and returns its network.
func (f File) Unpack() (*Network, error) {
	if f.Format != formatName {
		return nil, errors.New("it is not a network for spike trains")
	}
	if f.Version != formatVersion {
		return nil, fmt.Errorf("its format version is %d, and this neurofit reads %d", f.Version, formatVersion)
	}
	if err := f.Architecture.Check(); err != nil {
		return nil, err
	}
	for _, s := range slices.Concat(f.Scaling.Descriptors[:], f.Scaling.Conductances, []Standard{f.Scaling.Interval}) {
		if !(s.Deviation > 0) {
			return nil, errors.New("a scaling's deviation is not positive")
		}
	}
	if !(math.Abs(f.Scaling.LogSpread) < 5) {
		return nil, fmt.Errorf("the flow's LogSpread is %g", f.Scaling.LogSpread)
	}
	weights := map[string]vec.Matrix{}
	for _, p := range append(f.Architecture.Parameters(), ScreenParameters(len(f.Scaling.Conductances))...) {
		packed := f.Weights[p.Name]
		if len(packed) != 4*p.Rows*p.Cols {
			return nil, fmt.Errorf("%s has %d bytes, not the %d of a %d×%d matrix",
				p.Name, len(packed), 4*p.Rows*p.Cols, p.Rows, p.Cols)
		}
		m := vec.NewMatrix(p.Rows, p.Cols)
		for i := range m.Data {
			m.Data[i] = float64(math.Float32frombits(binary.LittleEndian.Uint32(packed[4*i:])))
			if !(math.Abs(m.Data[i]) < 1e6) {
				return nil, fmt.Errorf("%s holds the weight %g", p.Name, m.Data[i])
			}
		}
		weights[p.Name] = m
	}
	return New(f.Architecture, f.Scaling, weights), nil
}
