package starhash_test

import (
	"fmt"
	"go/parser"
	"go/token"
	"io/fs"
	"maps"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// layers lists folders from top to bottom. A package may import only from its own layer and those below,
// directly or through other packages.
var layers = []string{"cmd", "server", "templates", "web", "internal/report", "dissect", "internal/capture"}

// forbidden lists the direct imports that are wrong within a layer.
var forbidden = []struct{ from, to, why string }{
	{"dissect/internal/model", "dissect", "the model depends on no other part of dissect"},
	{"dissect/internal/correlate", "dissect/internal/asn1", "the correlator knows no encoding"},
	{"dissect/internal/correlate", "dissect/internal/proto", "the correlator knows no protocol"},
}

// importGraph gives the direct imports of each package. Packages are named by their folder in the module.
type importGraph map[string][]string

// readImports leaves out tests, which may import from any layer, and reads the files of every operating system.
func readImports(t *testing.T) importGraph {
	graph := importGraph{}
	err := filepath.WalkDir(".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && name != "." && (strings.HasPrefix(entry.Name(), ".") || entry.Name() == "testdata"):
			return filepath.SkipDir
		case !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go"):
			return nil
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		from := path.Dir(filepath.ToSlash(name))
		for _, spec := range file.Imports {
			if to, ours := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), "starhash/"); ours && !slices.Contains(graph[from], to) {
				graph[from] = append(graph[from], to)
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return graph
}

func under(pkg, folder string) bool { return pkg == folder || strings.HasPrefix(pkg, folder+"/") }

// layerOf gives a package's index in layers, or -1.
func layerOf(pkg string) int {
	return slices.IndexFunc(layers, func(folder string) bool { return under(pkg, folder) })
}

// dependencies gives what a package imports, directly or not.
func (g importGraph) dependencies(pkg string) []string {
	found := slices.Clone(g[pkg])
	for i := 0; i < len(found); i++ {
		for _, next := range g[found[i]] {
			if !slices.Contains(found, next) {
				found = append(found, next)
			}
		}
	}
	return found
}

// folderOf gives the folder that must lie wholly above or wholly below dissect: a top-level one, or one in internal.
func folderOf(pkg string) string {
	parts := strings.Split(pkg, "/")
	if parts[0] == "internal" && len(parts) > 1 {
		return "internal/" + parts[1]
	}
	return parts[0]
}

func (g importGraph) violations() (all []string) {
	usedByDissect, usesDissect := map[string]bool{}, map[string]bool{}
	for _, from := range slices.Sorted(maps.Keys(g)) {
		for _, to := range g.dependencies(from) {
			if layer := layerOf(to); layer >= 0 && layer < layerOf(from) {
				all = append(all, fmt.Sprintf("%s depends on %s, which lies above it", from, to))
			}
			switch fromDissect, toDissect := under(from, "dissect"), under(to, "dissect"); {
			case fromDissect && !toDissect:
				usedByDissect[folderOf(to)] = true
			case toDissect && !fromDissect:
				usesDissect[folderOf(from)] = true
			}
		}
		for _, to := range g[from] {
			for _, rule := range forbidden {
				if under(from, rule.from) && under(to, rule.to) && !under(to, rule.from) {
					all = append(all, fmt.Sprintf("%s imports %s, but %s", from, to, rule.why))
				}
			}
		}
	}
	for _, folder := range slices.Sorted(maps.Keys(usedByDissect)) {
		if usesDissect[folder] {
			all = append(all, folder+" is both used by dissect and a user of it")
		}
	}
	return all
}

func TestImportsRunOneWay(t *testing.T) {
	t.Parallel()
	graph := readImports(t)
	for _, layer := range layers[1:] {
		if !slices.ContainsFunc(graph.dependencies("cmd/starhash"), func(pkg string) bool { return under(pkg, layer) }) {
			t.Errorf("the program uses nothing in %s; has the layer moved?", layer)
		}
	}
	for _, violation := range graph.violations() {
		t.Error(violation)
	}
}

func TestWrongImportsAreFound(t *testing.T) {
	t.Parallel()
	for want, graph := range map[string]importGraph{
		"web depends on templates":             {"web": {"templates"}},
		"templates depends on server/internal": {"templates": {"internal/other"}, "internal/other": {"server/internal/store"}},
		"dissect depends on internal/report":   {"dissect": {"internal/report/render"}},
		"internal/capture/capfile depends on":  {"internal/capture/capfile": {"dissect"}},
		"internal/mixed is both":               {"dissect/internal/mask": {"internal/mixed/low"}, "internal/mixed/high": {"dissect"}},
		"the model depends on no other":        {"dissect/internal/model": {"dissect/internal/asn1/ber"}},
		"knows no encoding":                    {"dissect/internal/correlate": {"dissect/internal/asn1/schema"}},
		"knows no protocol":                    {"dissect/internal/correlate/flows": {"dissect/internal/proto/l3"}},
	} {
		if got := graph.violations(); len(got) != 1 || !strings.Contains(got[0], want) {
			t.Errorf("%v: got %q, want %q", graph, got, want)
		}
	}
}
