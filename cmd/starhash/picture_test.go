package main

import (
	"bytes"
	"cmp"
	"errors"
	"image"
	"image/color"
	"image/png"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/chromedp/chromedp"
)

// picture saves the page for the manual, if STARHASH_PICTURES names a folder.
func (t *tab) picture(name string, width, height int64) {
	t.Helper()
	folder := os.Getenv("STARHASH_PICTURES")
	if folder == "" {
		return
	}
	t.do(chromedp.EmulateViewport(width, height))
	t.do(chromedp.MouseEvent("mouseMoved", 0, 0))
	t.eval("document.activeElement.blur()")
	screenshot, err := chromedp.Run(t.ctx, chromedp.CaptureScreenshot())
	if err != nil {
		t.Fatal(err)
	}
	full, err := png.Decode(bytes.NewReader(screenshot))
	if err != nil {
		t.Fatal(err)
	}
	var small bytes.Buffer
	err = (&png.Encoder{CompressionLevel: png.BestCompression}).Encode(&small, withPalette(full))
	if err = errors.Join(err, os.WriteFile(filepath.Join(folder, name+".png"), small.Bytes(), 0o644)); err != nil {
		t.Fatal(err)
	}
	t.do(chromedp.EmulateViewport(1440, 900))
}

// withPalette reduces an image to 256 colours, which makes its file far smaller. It keeps the commonest colours,
// and then one of each group of similar ones, so that the many greys of text leave room for a rare green.
func withPalette(full image.Image) *image.Paletted {
	bounds, counts := full.Bounds(), map[color.Color]int{}
	for y := range bounds.Dy() {
		for x := range bounds.Dx() {
			counts[full.At(x, y)]++
		}
	}
	colours := slices.SortedFunc(maps.Keys(counts), func(a, b color.Color) int { return cmp.Compare(counts[b], counts[a]) })
	const commonest, groupWidth = 64, 0x1800
	var palette color.Palette
	groups := map[[3]uint32]bool{}
	for i, c := range colours {
		r, g, b, _ := c.RGBA()
		if group := [3]uint32{r / groupWidth, g / groupWidth, b / groupWidth}; len(palette) < 256 && (i < commonest || !groups[group]) {
			palette, groups[group] = append(palette, c), true
		}
	}
	small, nearest := image.NewPaletted(bounds, palette), map[color.Color]uint8{}
	for _, c := range colours {
		nearest[c] = uint8(small.Palette.Index(c))
	}
	for y := range bounds.Dy() {
		for x := range bounds.Dx() {
			small.SetColorIndex(x, y, nearest[full.At(x, y)])
		}
	}
	return small
}
