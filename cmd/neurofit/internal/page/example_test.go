package page_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"neurofit/cmd/neurofit/internal/page"
)

func ExampleServe() {
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	err := page.Serve(ctx, 0, func(address string) {
		fmt.Println(strings.TrimRight(address, "0123456789/"))
		stop() // A real program would wait for Ctrl-C.
	})
	if err != nil {
		log.Print(err)
	}
	// Output: http://127.0.0.1:
}
