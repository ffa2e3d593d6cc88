// Package static embeds the style sheets and scripts.
package static

import (
	"crypto/sha256"
	"embed"
	"encoding/hex"
	"sync"
)

// Files holds the assets.
//
//go:embed *.css *.js *.svg
var Files embed.FS

// Prefix is the path under which the assets are served. It changes whenever one of them does.
var Prefix = sync.OnceValue(func() string {
	hash := sha256.New()
	entries, _ := Files.ReadDir(".") // embedded, so it cannot fail
	for _, entry := range entries {
		hash.Write([]byte(Text(entry.Name())))
	}
	return "/static/" + hex.EncodeToString(hash.Sum(nil)[:6]) + "/"
})

// Text gives an asset's content, or nothing if there is none of that name.
func Text(name string) string {
	content, _ := Files.ReadFile(name)
	return string(content)
}
