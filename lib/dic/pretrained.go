package dic

import (
	"fmt"
	"sync"

	trained "neurofit/data/dic"
	"neurofit/lib/dic/family"
)

var builtIn = map[string]func() (*Model, error){"stg": decodeOnce(trained.STG), "da": decodeOnce(trained.DA)}

func decodeOnce(content []byte) func() (*Model, error) {
	return sync.OnceValues(func() (*Model, error) {
		m := new(Model)
		if err := m.UnmarshalJSON(content); err != nil {
			return nil, fmt.Errorf("the built-in network is damaged: %w", err)
		}
		return m, nil
	})
}

// Pretrained returns the built-in network of the family "stg" or "da". Callers
// share it.
func Pretrained(name string) (*Model, error) {
	f, err := family.ByName(name)
	if err != nil {
		return nil, err
	}
	return builtIn[f.Model.Name]()
}
