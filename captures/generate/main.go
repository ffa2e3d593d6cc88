// Command generate writes the synthetic samples into the working directory, or
// with -load a large capture to standard output.
package main

import (
	"bufio"
	"bytes"
	"errors"
	"flag"
	"fmt"
	"log"
	"maps"
	"os"
	"slices"

	"starhash/internal/synth"
)

func main() {
	load := flag.String("load", "", fmt.Sprint("the kind of large capture: ", slices.Sorted(maps.Keys(synth.Loads))))
	frames := flag.Int("frames", 500_000, "its size")
	flag.Parse()
	if err := generate(*load, *frames); err != nil {
		log.Fatal(err)
	}
}

func generate(load string, frames int) error {
	if load != "" {
		if synth.Loads[load] == nil {
			return fmt.Errorf("there is no load %q; see -help", load)
		}
		out := bufio.NewWriterSize(os.Stdout, 1<<20)
		return errors.Join(synth.NewNetwork(out).Fill(synth.Loads[load], frames), out.Flush())
	}
	for name, write := range synth.Samples {
		var file bytes.Buffer
		write(synth.NewNetwork(&file))
		if err := os.WriteFile(name, file.Bytes(), 0o644); err != nil {
			return err
		}
	}
	return nil
}
