package render

import (
	"fmt"
	"strconv"
	"time"
)

// Number groups thousands.
func Number(n int) string {
	text := strconv.Itoa(n)
	for at := len(text) - 3; at > 0; at -= 3 {
		text = text[:at] + "," + text[at:]
	}
	return text
}

// Count gives a number with its noun.
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Number(n) + " " + noun
}

// Size gives bytes in binary units.
func Size(n int64) string {
	value, unit := float64(n), 0
	for ; value >= 1000 && unit < 4; unit++ {
		value /= 1024
	}
	return strconv.FormatFloat(value, 'g', 3, 64) + " " + [...]string{"B", "KiB", "MiB", "GiB", "TiB"}[unit]
}

// Span gives a duration with about three significant digits.
func Span(d time.Duration) string {
	switch size := d.Abs(); {
	case size == 0:
		return "0 ms"
	case size < time.Millisecond:
		return fmt.Sprintf("%.2f ms", d.Seconds()*1e3)
	case size < 10*time.Millisecond:
		return fmt.Sprintf("%.1f ms", d.Seconds()*1e3)
	case size < time.Second-time.Millisecond/2:
		return fmt.Sprintf("%.0f ms", d.Seconds()*1e3)
	case size < 10*time.Second:
		return fmt.Sprintf("%.2f s", d.Seconds())
	case size < 2*time.Minute:
		return fmt.Sprintf("%.1f s", d.Seconds())
	case size < 2*time.Hour:
		return fmt.Sprintf("%.1f min", d.Minutes())
	}
	return fmt.Sprintf("%.1f h", d.Hours())
}
