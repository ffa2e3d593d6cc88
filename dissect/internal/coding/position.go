package coding

import (
	"fmt"
	"math"
)

// Position describes a shape of TS 23.032 clause 7 by its first point.
func Position(octets []byte) string {
	if len(octets) < 7 {
		return fmt.Sprintf("%x", octets)
	}
	shape := octets[0] >> 4
	name, known := map[byte]string{
		0: "point", 1: "circle", 3: "ellipse", 5: "polygon", 8: "point with altitude", 9: "ellipsoid with altitude", 10: "arc",
	}[shape]
	if !known {
		return fmt.Sprintf("shape %d: %x", shape, octets[1:])
	}
	text := point(octets[1:7]) + " (" + name
	if shape == 1 && len(octets) > 7 {
		text += fmt.Sprintf(" of %.0f m", 10*(math.Pow(1.1, float64(octets[7]&0x7f))-1))
	}
	return text + ")"
}

// Geodetic describes the calling geodetic location of Q.763 3.88.2.
func Geodetic(octets []byte) string {
	if len(octets) < 8 {
		return fmt.Sprintf("%x", octets)
	}
	return point(octets[2:8])
}

// point reads a sign and 23 bits of latitude, then 24 bits of longitude in two's complement.
func point(octets []byte) string {
	latitude := float64(bigEndian(octets[:3])&0x7fffff) * 90 / (1 << 23)
	longitude := float64(int32(bigEndian(octets[3:])<<8)>>8) * 360 / (1 << 24)
	northSouth, eastWest := "N", "E"
	if octets[0] >= 0x80 {
		northSouth = "S"
	}
	if longitude < 0 {
		eastWest = "W"
	}
	return fmt.Sprintf("%.5f° %s, %.5f° %s", latitude, northSouth, math.Abs(longitude), eastWest)
}
