package main

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"neurofit/lib/model"
	"neurofit/lib/wavenet"
)

const wavenetHelp = `Fit a wavelet network that maps earlier voltages and the current to the next
voltage. Whatever is not given is chosen by free runs on held-out parts of the
training data. Unless --plain is given, the forecasts cannot diverge.`

func init() { ownFlags["wavenet"] = methodFlags{wavenetHelp, wavenetFlags} }

func wavenetFlags(flags *pflag.FlagSet) configure {
	var settings wavenet.Settings
	flags.Var((*timeStep)(&settings.Step), "step", "time step of the model")
	flags.Var((*lagList)(&settings.Lags), "lags", "how far back each earlier voltage lies, as in 0.2ms,1ms")
	flags.Var((*frameFlag)(&settings.Frame), "frame", "spline, displaced functions and levels, as in cubic,5,1")
	flags.Float64Var(&settings.Regulariser, "regulariser", 0, "penalty on the weights, above 0 and at most 1")
	flags.BoolVar(&settings.Plain, "plain", false, "fit the paper's bare network, which can diverge")
	flags.Float64Var(&settings.Effort, "effort", 1, "length of the search for settings; 1 is about 15 CPU seconds")
	gigabytes := flags.Float64("memory", 4, "most memory that one core's fit may need, in GB")
	return func(*cobra.Command) (model.Method, error) {
		switch {
		case !(settings.Effort > 0 && *gigabytes > 0) || math.IsInf(settings.Effort+*gigabytes, 0):
			return model.Method{}, usageErrorf("--effort and --memory must be positive numbers")
		case flags.Changed("regulariser") && !(settings.Regulariser > 0 && settings.Regulariser <= 1):
			return model.Method{}, usageErrorf("--regulariser must be above 0 and at most 1")
		}
		settings.MemoryLimit = 1e9 * *gigabytes
		return wavenet.Method(settings), nil
	}
}

// lagList is a flag value for positive times separated by commas.
type lagList []float64

func (l *lagList) Set(text string) error {
	for part := range strings.SplitSeq(text, ",") {
		var lag milliseconds
		if err := lag.Set(part); err != nil {
			return err
		}
		if lag <= 0 {
			return errors.New("lags must be positive")
		}
		*l = append(*l, float64(lag))
	}
	return nil
}

func (l *lagList) String() string { return strings.Trim(fmt.Sprint(*l), "[]") }

func (*lagList) Type() string { return "times" }

// frameFlag is a flag value of the form SPLINE,DISPLACED,LEVELS.
type frameFlag wavenet.Frame

func (f *frameFlag) Set(text string) error {
	words := strings.ReplaceAll(strings.ToLower(text), ",", " ")
	_, err := fmt.Sscanf(words+"\n", "%s %d %d\n", &f.Spline, &f.Displaced, &f.Levels) // The \n refuses a fourth word.
	isSpline := f.Spline == wavenet.Quadratic || f.Spline == wavenet.Cubic
	if err != nil || !isSpline || f.Displaced < 2 || f.Levels < 0 {
		return errors.New("want quadratic or cubic, 2 or more displaced functions and 0 or more levels, " +
			"as in cubic,5,1")
	}
	return nil
}

func (f *frameFlag) String() string {
	if f.Spline == "" {
		return ""
	}
	return fmt.Sprintf("%s,%d,%d", f.Spline, f.Displaced, f.Levels)
}

func (*frameFlag) Type() string { return "frame" }
