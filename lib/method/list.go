// Package method is the one way in to every voltage method: it lists them, fits
// with any of them, and opens any model file.
//
//	fitted, err := method.Fit(ctx, "auto", sweeps, model.Options{Seed: 1})
//	err = fitted.Save("cell.model")
//	fitted, err = method.Load("cell.model")
//	voltage, err := fitted.Forecast(ctx, history, drive)
//
// For other settings than the defaults, pass [FitWith] a value such as ddf.Method(settings).
package method

import (
	"fmt"
	"slices"
	"strings"

	"neurofit/lib/baseline"
	"neurofit/lib/ddf"
	"neurofit/lib/freerun"
	"neurofit/lib/iaf"
	"neurofit/lib/model"
	"neurofit/lib/rmm"
	"neurofit/lib/rpda"
	"neurofit/lib/wavenet"
)

// All returns every method, with its default settings.
func All() []model.Method {
	return []model.Method{
		baseline.PassiveMethod(),
		baseline.GIFMethod(),
		ddf.Method(ddf.Settings{}),
		rmm.Method(rmm.Settings{}),
		wavenet.Method(wavenet.Settings{}),
		rpda.Method(rpda.Settings{}),
		iaf.Method(iaf.Settings{}),
		freerun.Method(freerun.Settings{}),
	}
}

// Names returns those of All and Auto, in alphabetical order.
func Names() (names []string) {
	for _, m := range append(All(), Auto()) {
		names = append(names, m.Name)
	}
	slices.Sort(names)
	return names
}

// ByName returns one of All, or Auto.
func ByName(name string) (model.Method, error) {
	for _, m := range append(All(), Auto()) {
		if m.Name == name {
			return m, nil
		}
	}
	return model.Method{}, fmt.Errorf("unknown method %q; choose from %s", name, strings.Join(Names(), ", "))
}
