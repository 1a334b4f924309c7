// Package papers is the one list of what `make reproduce` makes. A new paper adds its line here.
package papers

import (
	"context"

	"neurofit/lib/rmm/accel"
	"neurofit/reproduce/catalog"
	compare "neurofit/reproduce/compare/report"
	ddf "neurofit/reproduce/ddf/report"
	dic "neurofit/reproduce/dic/report"
	rmmexperiments "neurofit/reproduce/rmm"
	rmm "neurofit/reproduce/rmm/report"
	rpda "neurofit/reproduce/rpda/report"
	wavenet "neurofit/reproduce/wavenet/report"
)

// All holds the five papers and our comparison of them, in the order in which their notebooks run.
var All = catalog.Papers{
	{Name: "ddf", Items: ddf.Items},
	{Name: "rpda", Items: rpda.Items},
	{Name: "wavenet", Items: wavenet.Items},
	{Name: "rmm", Items: rmm.Items},
	{Name: "dic", Items: dic.Items},
	{Name: "compare", Items: compare.Items},
}

// WithDevices lets the items train on the device that DEVICE names.
// Their own packages cannot, since linking GoMLX would slow every cell of a notebook.
func WithDevices(ctx context.Context) context.Context {
	return rmmexperiments.WithBackends(ctx, accel.Choose)
}
