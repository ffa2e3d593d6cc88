package starhash_test

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var (
	codeBlock   = regexp.MustCompile("(?s)```.*?```")
	link        = regexp.MustCompile(`\]\(([^)\s]+)\)`)
	heading     = regexp.MustCompile(`(?m)^#+ (.*)`)
	notInAnchor = regexp.MustCompile(`[^\pL\pN _-]`)
)

func readProse(path string) (string, error) {
	text, err := os.ReadFile(path)
	return codeBlock.ReplaceAllString(string(text), ""), err
}

// anchors gives the anchors that GitHub makes of a page's headings.
func anchors(page string) (names []string) {
	for _, match := range heading.FindAllStringSubmatch(page, -1) {
		names = append(names, strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.ToLower(match[1]), ""), " ", "-"))
	}
	return names
}

func TestEveryLinkOfTheManualLeadsSomewhereAndEveryPageIsLinked(t *testing.T) {
	t.Parallel()
	var files []string
	for _, pattern := range []string{"*.md", "*/*.md", "docs/pictures/*"} {
		found, _ := filepath.Glob(pattern) // the patterns are well formed
		files = append(files, found...)
	}
	linked := map[string]bool{"README.md": true}
	for _, page := range files {
		text, err := readProse(page)
		if err != nil {
			t.Fatal(err)
		} else if filepath.Ext(page) != ".md" {
			continue
		}
		for _, match := range link.FindAllStringSubmatch(text, -1) {
			if strings.Contains(match[1], "://") {
				continue
			}
			target, anchor, _ := strings.Cut(match[1], "#")
			if target == "" {
				target = page
			} else {
				target = filepath.Join(filepath.Dir(page), target)
				linked[target] = true
			}
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s links to %s: %v", page, match[1], err)
			} else if other, _ := readProse(target); anchor != "" && !slices.Contains(anchors(other), anchor) {
				t.Errorf("%s links to %s, which has no such heading", page, match[1])
			}
		}
	}
	for _, file := range files {
		if !linked[file] {
			t.Errorf("no page links to %s", file)
		}
	}
}
