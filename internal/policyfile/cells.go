package policyfile

import (
	"bytes"
	"strings"

	"github.com/thiele-life/thiele/internal/sheet"
)

// exactDigits is how many digits always fit a float64 exactly. Dividing such an integer by a
// power of ten rounds once, so it gives what strconv.ParseFloat gives.
const exactDigits = 15

var powersOfTen = [exactDigits + 1]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15}

// cells reads a row's cells up to its end or its last column. It returns how many it read, and
// the place after the last one's delimiter or line feed. Plain numbers never leave this loop.
func (s *scanner) cells(text []byte, at, row int) (next, cells int) {
	columns, delimiter, mark := s.layout.columns, s.table.Delimiter, s.style.Mark()
	for i := range columns {
		c := &columns[i]
		end, plain := at, false
		if c.meaning.isNumber() && c.label < 0 {
			var digits int64
			for ; end < len(text) && text[end]-'0' < 10; end++ {
				digits = 10*digits + int64(text[end]-'0')
			}
			whole, places := end-at, 0
			// Until some number shows the style, each with a mark is examined in full.
			if end < len(text) && text[end] == mark && mark != delimiter && whole > 0 && s.numbers.First+s.numbers.Second > 0 {
				for end++; end < len(text) && text[end]-'0' < 10; end++ {
					digits = 10*digits + int64(text[end]-'0')
					places++
				}
			}
			if end < len(text) && text[end] == '\r' {
				end++
			}
			plain = end < len(text) && (text[end] == delimiter || text[end] == '\n') && whole+places <= exactDigits
			switch {
			case !plain || whole == 0:
			case places == 0:
				s.values[c.meaning] = float64(digits)
			default:
				s.values[c.meaning] = float64(digits) / powersOfTen[places]
				if places != 3 || whole > 3 || text[at] == '0' { // it cannot be thousands
					s.voteForStyle()
				}
			}
		}
		if !plain {
			end = s.cell(text, at, i, row)
		}
		if at = end + 1; end == len(text) || text[end] == '\n' {
			return at, i + 1
		}
	}
	return at, len(columns)
}

func (s *scanner) voteForStyle() {
	if s.style == sheet.Comma {
		s.numbers.Second++
	} else {
		s.numbers.First++
	}
}

// cell reads any cell of a column, and returns where it ends.
func (s *scanner) cell(text []byte, at, i, row int) int {
	c := &s.layout.columns[i]
	cell, end := sheet.Cut(text, at, s.table.Delimiter)
	if len(cell) != end-at {
		s.checkQuoted(text[at:end])
	}
	if len(cell) > sheet.MaxCell {
		s.rowFault, cell = sheet.LongCell, nil
	}
	if c.label >= 0 {
		s.label(c, cell, row)
	}
	switch {
	case c.meaning == id:
		// Nothing that starts with a digit is blank.
		if len(cell) > 4 || (len(cell) > 0 && cell[0] <= '9') || !sheet.Blank(string(cell)) {
			s.ids = append(s.ids, cell...)
		}
	case c.meaning == birthDate:
		s.born = cell
	case c.meaning == issueDate:
		s.issued = cell
	case c.meaning.isNumber():
		s.number(cell, i)
	}
	return end
}

// checkQuoted counts the lines within a cell, and catches two stray quotes that enclose rows.
func (s *scanner) checkQuoted(raw []byte) {
	lines := bytes.Count(raw, []byte{'\n'})
	s.cellLines += lines
	if lines > 0 && bytes.Count(raw, []byte{s.table.Delimiter}) >= lines*(len(s.layout.columns)-1) {
		s.rowFault = "a quote opens a cell that seems to take in the next rows; close it or remove it"
	}
}

func (s *scanner) label(c *column, cell []byte, row int) {
	labels := s.labels[c.label]
	if labels == nil {
		return
	}
	code := labels.code(cell)
	s.codes[c.label][row] = code
	if c.meaning == product {
		s.setProduct(labels, code)
	} else if c.ifFew && code >= fewLabels {
		s.labels[c.label] = nil
	}
}

// number reads a cell that may be anything but plain digits.
func (s *scanner) number(cell []byte, i int) {
	text, m := string(cell), s.layout.columns[i].meaning
	if value, ok := s.style.Parse(text); ok {
		s.values[m] = value
		if strings.HasSuffix(text, "%") && m != count {
			s.fail(m, "a percentage cannot stand here; write the value itself")
		}
	} else if !sheet.Blank(text) {
		s.wordForNumber(text, m)
	}
	s.numbers.Add(text)
	s.numbers.locate(s.line, i)
}

// wordForNumber reads the words that may stand for a frequency or a term.
func (s *scanner) wordForNumber(text string, m meaning) {
	switch m.inYears() {
	case frequency:
		if s.values[m] = float64(frequencyNamed(text)); s.values[m] == 0 {
			s.fail(m, badFrequency)
		}
		return
	case term, premiumTerm:
		if meansLife(text) {
			return
		}
	}
	s.fail(m, s.style.NotNumber(text))
}
