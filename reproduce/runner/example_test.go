package runner_test

import (
	"context"
	"fmt"
	"os"

	"neurofit/reproduce/catalog"
	"neurofit/reproduce/runner"
	"neurofit/reproduce/scale"
)

// Run checks the names of the notebooks before it executes any.
func ExampleRun() {
	papers := catalog.Papers{{Name: "ddf"}, {Name: "rpda"}}
	settings := runner.Settings{Root: "../..", Papers: papers, Scale: scale.Quick, Log: os.Stderr}
	settings.Only = []string{"dff"}
	fmt.Println(runner.Run(context.Background(), settings))
	// Output: there is no notebook "dff"; choose from ddf, rpda, compare, dic, rmm, wavenet, your-recording, index
}
