package main

import (
	"errors"
	"strconv"
	"strings"
	"time"
)

const day = 24 * time.Hour

// longDuration is a flag's duration, which may also be given in days, as 90d.
type longDuration time.Duration

func (d *longDuration) Type() string { return "duration" }

func (d *longDuration) String() string {
	if value := time.Duration(*d); value%day != 0 {
		return value.String()
	}
	return strconv.Itoa(int(time.Duration(*d)/day)) + "d"
}

func (d *longDuration) Set(text string) error {
	const mostDays = 100 * 366
	value, err := time.ParseDuration(text)
	if number, inDays := strings.CutSuffix(text, "d"); inDays {
		var days float64
		if days, err = strconv.ParseFloat(number, 64); days > 0 && days <= mostDays {
			value = time.Duration(days * float64(day))
		}
	}
	if err != nil || value <= 0 {
		return errors.New("give a time above zero and up to a hundred years, such as 90d or 12h")
	}
	*d = longDuration(value)
	return nil
}
