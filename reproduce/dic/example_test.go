package dic_test

import (
	"fmt"

	"neurofit/reproduce/dic"
	"neurofit/reproduce/scale"
)

// As in the paper, the DA network adapts the STG one.
func ExampleRecipes() {
	for _, recipe := range dic.Recipes(scale.Standard) {
		fmt.Printf("%s: by transfer %t\n", recipe.Name, recipe.Transfer)
	}
	// Output:
	// stg: by transfer false
	// da: by transfer true
	// stg-noisy: by transfer false
	// stg-paper-recipe: by transfer false
	// da-paper-recipe: by transfer true
}
