package atf_test

import (
	"fmt"
	"log"
	"strings"

	"neurofit/lib/recording/internal/atf"
)

func ExampleRead() {
	content := strings.NewReader("ATF\t1.0\n" +
		"0\t3\n" +
		"Time (s)\tTrace #1 (mV)\tTrace #2 (mV)\n" +
		"0\t-70\t-60\n" +
		"1e-4\t-71\t-61\n")
	file, err := atf.Read(content, content.Size())
	if err != nil {
		log.Fatal(err)
	}
	for _, sweep := range file.Sweeps {
		fmt.Println(sweep.Signals[0].Values, sweep.Signals[0].Unit)
	}
	// Output:
	// [-70 -71] mV
	// [-60 -61] mV
}
