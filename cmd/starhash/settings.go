package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"starhash/internal/report/render"
)

// defaultDataDir follows each system's convention for a user's application data.
func defaultDataDir() string {
	home, _ := os.UserHomeDir() // without one, the working directory serves
	switch runtime.GOOS {
	case "windows":
		return filepath.Join(cmp.Or(os.Getenv("LocalAppData"), home), "starhash")
	case "darwin":
		return filepath.Join(home, "Library", "Application Support", "starhash")
	}
	return filepath.Join(cmp.Or(os.Getenv("XDG_DATA_HOME"), filepath.Join(home, ".local", "share")), "starhash")
}

// applyEnvironment sets the flags that the command line left alone.
func applyEnvironment(command *cobra.Command) (err error) {
	command.Flags().VisitAll(func(flag *pflag.Flag) {
		name := "STARHASH_" + strings.ToUpper(strings.ReplaceAll(flag.Name, "-", "_"))
		values := []string{os.Getenv(name)}
		if flag.Changed || values[0] == "" {
			return
		}
		if flag.Value.Type() == "stringArray" {
			values = strings.Fields(values[0])
		}
		for _, value := range values {
			if failure := flag.Value.Set(value); failure != nil {
				err = errors.Join(err, fmt.Errorf("%s: %w", name, failure))
			}
		}
	})
	return err
}

// size is a flag in bytes, with a binary unit.
type size int64

var sizeForm = regexp.MustCompile(`^(?i)(\d{1,12}(?:\.\d+)?) ?([kmgt]?)i?b?$`)

func (s *size) String() string { return strings.ReplaceAll(render.Size(int64(*s)), " ", "") }

func (s *size) Type() string { return "size" }

func (s *size) Set(text string) error {
	parts := sizeForm.FindStringSubmatch(text)
	if parts == nil {
		return errors.New("expected a size such as 500MiB or 4GiB")
	}
	value, err := strconv.ParseFloat(parts[1], 64)
	if parts[2] != "" {
		value *= float64(int64(1) << (10 * (1 + strings.Index("kmgt", strings.ToLower(parts[2])))))
	}
	*s = size(min(value, 1<<60))
	return err
}
