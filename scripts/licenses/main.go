// Licenses prints the licences of all that is linked into a binary, for a release archive.
// It fails if a dependency has none. Run it in the module that the binary was built from:
//
//	go run ./scripts/licenses BINARY
package main

import (
	"bytes"
	"debug/buildinfo"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

func main() {
	if len(os.Args) != 2 {
		fmt.Fprintln(os.Stderr, "usage: go run ./scripts/licenses BINARY")
		os.Exit(2)
	}
	if err := writeLicenses(os.Stdout, ".", os.Args[1]); err != nil {
		fmt.Fprintln(os.Stderr, "licenses:", err)
		os.Exit(1)
	}
}

// goPackage is what `go list` says of a package.
type goPackage struct {
	Dir, Root  string
	Standard   bool
	EmbedFiles []string
	Module     *struct{ Path, Dir string }
}

// standardLibrary stands for Go itself where a module's path is expected.
const standardLibrary = "Go"

// writeLicenses takes the modules from the binary itself, and their files from the sources in dir.
func writeLicenses(out io.Writer, dir, binary string) error {
	build, err := buildinfo.ReadFile(binary)
	if err != nil {
		return err
	}
	packages, err := listPackages(dir, build)
	if err != nil {
		return err
	}
	files, err := findLicenses(packages)
	if err != nil {
		return err
	}
	versions := map[string]string{standardLibrary: build.GoVersion}
	for _, module := range build.Deps {
		versions[module.Path] = module.Version
	}
	// The program's own folders count only if they hold a licence, as they must for files that are copied into them.
	if len(files[build.Main.Path]) > 0 {
		versions[build.Main.Path] = build.Main.Version
	}
	var text bytes.Buffer
	text.WriteString("This program contains the following software, under the licences below.\n")
	for _, module := range slices.Sorted(maps.Keys(versions)) {
		if !slices.ContainsFunc(slices.Collect(maps.Keys(files[module])), grantsLicense) {
			return fmt.Errorf("%s %s is linked into %s, but has no licence file", module, versions[module], binary)
		}
		for _, name := range slices.Sorted(maps.Keys(files[module])) {
			fmt.Fprintf(&text, "\n\n==== %s %s: %s ====\n\n%s\n", module, versions[module], name, bytes.TrimRight(files[module][name], "\r\n"))
		}
	}
	_, err = text.WriteTo(out)
	return err
}

// listPackages lists the packages that were compiled for the binary's system.
func listPackages(dir string, build *buildinfo.BuildInfo) (packages []goPackage, err error) {
	list := exec.Command("go", "list", "-deps", "-json=Dir,Root,Standard,EmbedFiles,Module", build.Path)
	list.Dir, list.Env, list.Stderr = dir, os.Environ(), os.Stderr
	for _, setting := range build.Settings {
		if slices.Contains([]string{"GOOS", "GOARCH", "CGO_ENABLED"}, setting.Key) {
			list.Env = append(list.Env, setting.Key+"="+setting.Value)
		}
	}
	output, err := list.Output()
	if err != nil {
		return nil, fmt.Errorf("go list: %w", err)
	}
	for decoder := json.NewDecoder(bytes.NewReader(output)); decoder.More(); {
		var p goPackage
		if err := decoder.Decode(&p); err != nil {
			return nil, err
		}
		packages = append(packages, p)
	}
	return packages, nil
}

// findLicenses returns the texts of each module by their paths within it. Parts of a module may have licences
// of their own, so it looks in every folder from a package, or a file that it embeds, up to the module's root.
func findLicenses(packages []goPackage) (map[string]map[string][]byte, error) {
	files, visited := map[string]map[string][]byte{}, map[string]bool{}
	for _, p := range packages {
		module, root := standardLibrary, p.Root
		if !p.Standard {
			module, root = p.Module.Path, p.Module.Dir
		}
		if files[module] == nil {
			files[module] = map[string][]byte{}
		}
		folders := []string{p.Dir}
		for _, embedded := range p.EmbedFiles {
			folders = append(folders, filepath.Dir(filepath.Join(p.Dir, embedded)))
		}
		for _, folder := range folders {
			for ; strings.HasPrefix(folder, root) && !visited[folder]; folder = filepath.Dir(folder) {
				visited[folder] = true
				if err := readLicenses(files[module], root, folder); err != nil {
					return nil, err
				}
			}
		}
	}
	return files, nil
}

var (
	licenseName = regexp.MustCompile(`(?i)(^|[-_.]|^un)(licen[cs]e|copying|copyright)([-_.]|$)`)
	// noticeName matches the files that go with a licence, but grant none.
	noticeName = regexp.MustCompile(`(?i)^(notice|patents)([-_.]|$)`)
)

func grantsLicense(path string) bool { return licenseName.MatchString(filepath.Base(path)) }

func readLicenses(into map[string][]byte, root, folder string) error {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		name := entry.Name()
		if entry.IsDir() || filepath.Ext(name) == ".go" || !grantsLicense(name) && !noticeName.MatchString(name) {
			continue
		}
		path := filepath.Join(folder, name)
		if into[filepath.ToSlash(path[len(root)+1:])], err = os.ReadFile(path); err != nil {
			return err
		}
	}
	return nil
}
