package main

import (
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"
)

// licensesOf builds a program that has one dependency and one embedded file, and the given files besides.
func licensesOf(t *testing.T, files map[string]string) (string, error) {
	t.Helper()
	maps.Copy(files, map[string]string{
		"go.mod":              "module app\ngo 1.26\nrequire example.org/lib v1.2.3\nreplace example.org/lib => ./lib\n",
		"main.go":             "package main\nimport (_ \"embed\"; \"example.org/lib/used\")\n//go:embed assets/chart.js\nvar script string\nfunc main() { println(used.Name, script) }\n",
		"assets/chart.js":     "draw()",
		"lib/go.mod":          "module example.org/lib\n",
		"lib/used/used.go":    "package used\nvar Name = \"used\"\n",
		"lib/used/license.go": "package used\n",
	})
	dir, tree := t.TempDir(), fstest.MapFS{}
	for name, text := range files {
		tree[name] = &fstest.MapFile{Data: []byte(text)}
	}
	if err := os.CopyFS(dir, tree); err != nil {
		t.Fatal(err)
	}
	binary := filepath.Join(dir, "app.exe")
	build := exec.Command("go", "build", "-buildvcs=false", "-o", binary)
	build.Dir = dir
	if output, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	var text strings.Builder
	err := writeLicenses(&text, dir, binary)
	return text.String(), err
}

func TestTheLicencesOfWhatIsLinkedOrEmbeddedArePrinted(t *testing.T) {
	t.Parallel()
	text, err := licensesOf(t, map[string]string{
		"lib/LICENSE": "the module's terms", "lib/NOTICE": "its notice", "lib/used/COPYING.txt": "the package's terms",
		"lib/unused/LICENSE": "terms of what is not linked", "assets/chart.LICENSE": "the script's terms",
	})
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"example.org/lib v1.2.3: LICENSE ====\n\nthe module's terms", "its notice", "the package's terms", "the script's terms", "The Go Authors"} {
		if !strings.Contains(text, want) {
			t.Errorf("%q is missing", want)
		}
	}
	if strings.Contains(text, "not linked") || strings.Contains(text, "license.go") {
		t.Errorf("too much is printed:\n%s", text)
	}
}

func TestADependencyWithoutALicenceIsAnError(t *testing.T) {
	t.Parallel()
	text, err := licensesOf(t, map[string]string{"lib/NOTICE": "no grant"})
	if err == nil || !strings.Contains(err.Error(), "example.org/lib v1.2.3") || text != "" {
		t.Errorf("error %v, and printed %q", err, text)
	}
}
