package compare

import (
	"neurofit/lib/baseline"
	"neurofit/lib/ddf"
	"neurofit/lib/method"
	"neurofit/lib/model"
)

// Method is short for model.Method. Any method can take part in a comparison,
// under any settings: rmm.Method(settings), for example.
type Method = model.Method

// Methods returns those that a comparison tries unless told otherwise: every
// method, with the defaults of `neurofit fit`.
func Methods() []Method { return method.All() }

// Passive returns the passive-membrane baseline.
func Passive() Method { return baseline.PassiveMethod() }

// GIF returns the integrate-and-fire baseline.
func GIF() Method { return baseline.GIFMethod() }

// DDF returns data-driven forecasting, with its default settings.
func DDF() Method { return ddf.Method(ddf.Settings{}) }
