import csv
import io
import re
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import Workbook

from fieldapp.sections.planning import channels, frequencies
from fieldapp.web.importing.problems import Unreadable
from tests.support.pdf import Pdf
from tests.support.people import words
from tests.support.planning import column, post_file

SEATTLE = Path(__file__).parents[4] / "shared/samples/ics-217a-seattle-acs.csv"
SHEET = """Sample County channel list,,,,,,,,,,Changes
Ch #,"Channel
Configuration",Channel Name,RX Freq,N/W,Rx Tone,TX Freq,N/W,Tx Tone,Remarks
VHF,,,,,,,,,
V1,Repeater,Ridge,146.96,W,CSQ,146.36,N,100,Café roof
…,,,,,,,,103.5,
V2,Simplex,Narrow,154.45625,N,CSQ,154.45625,N,CSQ,,Deleted
"""
CHIRP = """\
Location,Name,Frequency,Duplex,Offset,Tone,rToneFreq,cToneFreq,DtcsCode,DtcsPolarity,RxDtcsCode,CrossMode,Mode,TStep,Skip,Comment
1,CALL,146.520000,,0.600000,,88.5,88.5,023,NN,023,Tone->Tone,FM,5.00,,
2,RIDGE,146.960000,-,0.600000,Tone,103.5,88.5,023,NN,023,Tone->Tone,FM,5.00,,Sample
3,UHF,442.875000,+,5.000000,TSQL,88.5,141.3,023,NN,023,Tone->Tone,NFM,5.00,,
4,ODD,146.475000,split,147.475000,DTCS,88.5,88.5,54,NR,023,Tone->Tone,FM,5.00,,
5,WX,162.550000,off,0.000000,,88.5,88.5,023,NN,023,Tone->Tone,FM,5.00,S,
6,,155.160000,,0.000000,Cross,127.3,88.5,023,NN,114,Tone->DTCS,NFM,5.00,,
7,DSTAR,443.062500,+,5.000000,,88.5,88.5,023,NN,023,Tone->Tone,DV,6.25,,
"""


def read(data, *names):
    found = channels.read(data if isinstance(data, bytes) else data.encode()).channels
    return [tuple(row[name] for name in names) for row in found]


def test_a_worksheet_is_read_past_its_title_headings_and_filler():
    assert read(SHEET, "channel", "name", "rx", "tx", "tx_tone") == [
        ("V1", "Ridge", "146.9600 W", "146.3600 N", "100.0"),
        ("V2", "Narrow", "154.45625 N", "154.45625 N", "CSQ"),
    ]
    assert channels.read(SHEET.encode()).skipped == [3, 5]
    assert read(SHEET, "remarks") == [("Café roof",), ("Deleted",)]


def test_however_it_was_saved_it_is_the_same_list():
    rows, book, made = list(csv.reader(io.StringIO(SHEET))), Workbook(), io.BytesIO()
    for row in rows:
        book.active.append([float(c) if re.fullmatch(r"[\d.]+", c) else c or None for c in row])
    book.save(made)
    european = io.StringIO()
    csv.writer(european, delimiter=";").writerows(
        [re.sub(r"(\d)\.(\d)", r"\1,\2", c) for c in r] for r in rows
    )
    clean = channels.read(SHEET.encode()).channels
    for data in (made.getvalue(), SHEET.encode("utf-16"), european.getvalue().encode("cp1252")):
        assert channels.read(data).channels == clean


def test_chirps_duplex_and_tone_modes_are_worked_out():
    assert read(CHIRP, "name", "rx", "tx", "rx_tone", "tx_tone", "mode") == [
        ("CALL", "146.5200 W", "146.5200 W", "CSQ", "", "A"),
        ("RIDGE", "146.9600 W", "146.3600 W", "CSQ", "103.5", "A"),
        ("UHF", "442.8750 N", "447.8750 N", "141.3", "141.3", "A"),
        ("ODD", "146.4750 W", "147.4750 W", "D054I", "D054N", "A"),
        ("WX", "162.5500 W", "", "CSQ", "", "A"),
        ("155.1600 N", "155.1600 N", "155.1600 N", "D114N", "127.3", "A"),
        ("DSTAR", "443.0625", "448.0625", "CSQ", "", "D"),
    ]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (
            SHEET.replace("146.96", "146.9.6"),
            "Row 4, column D (RX Freq): “146.9.6” is not a frequency",
        ),
        (SHEET.replace("146.96", "146960000"), "is not a frequency in MHz"),
        (CHIRP.replace("TSQL", "Loud"), "Row 4, column F (Tone): “Loud” is not one of CHIRP’s"),
        ("Name,Frequency,Offset\nRidge,146.96,0.6", "say whether the offset is +, - or split"),
        ("Name,Agency\nSam,Sample", "No column of frequencies"),
        ("Name,RX Freq\n" + "A,146.52\n" * 2001, "It lists 2,001 channels"),
    ],
    ids=range(6),
)
def test_a_bad_file_names_its_cause(data, cause):
    with pytest.raises(Unreadable, match=re.escape(cause)):
        channels.read(data.encode())


@given(st.integers(1000, 99_999_999))
def test_a_frequency_keeps_four_decimals(hundreds_of_hertz):
    whole, part = divmod(hundreds_of_hertz, 10_000)
    assert frequencies.parse(str(hundreds_of_hertz / 10_000)) == f"{whole}.{part:04}"


def test_importing_twice_adds_nothing_and_keeps_corrections(camp):
    def imported():
        return words(post_file(camp.chief, "channels/import", CHIRP.encode(), "radio.csv").text)

    assert "7 channels added." in imported()
    camp.chief.do("217a.channels", row=column(camp, "217a", "channels", "key")[0], name="Calling")
    assert "0 channels added, and 7 listed already" in imported()
    assert column(camp, "217a", "channels", "name")[:3] == ["Calling", "RIDGE", "UHF"]
    assert post_file(camp.chief, "channels/import", b"Name\nSam", "x.csv").status_code == 422


@pytest.mark.skipif(not SEATTLE.exists(), reason="The shared samples are not here")
def test_seattles_real_list(camp):
    rows = list(csv.reader(io.StringIO(SEATTLE.read_text("utf-8"))))
    tuned = [
        (f"{r[4]} {r[5]}", f"{r[7]} {r[8]}") for r in rows if re.fullmatch(r"\d+\.\d{4}", r[4])
    ]
    assert (
        post_file(camp.chief, "channels/import", SEATTLE.read_bytes(), "acs.csv").status_code == 200
    )
    assert len(tuned) > 250
    assert column(camp, "217a", "channels", "rx", "tx") == tuned
    assert (
        Pdf.at(camp.chief, "forms/217a.pdf").missing("PSRG (V01PSR)", *(rx for rx, _ in tuned))
        == []
    )


@pytest.mark.parametrize("spelled", ["1.46520000E+02", "１４６．５２"])  # noqa: RUF001
def test_a_frequency_as_a_spreadsheet_or_a_keyboard_respells_it(spelled):
    first = channels.read(CHIRP.replace("146.520000", spelled).encode()).channels[0]
    assert first["rx"] == "146.5200 W"


@pytest.mark.parametrize("cell", ["n/a", "about 146.52", ""])
def test_chirp_has_no_words_for_a_frequency(cell):
    with pytest.raises(Unreadable) as refused:
        channels.read(CHIRP.replace("146.520000", cell).encode())
    assert refused.value.messages[0].startswith("Row 2, column C (Frequency)")


def test_a_long_list_is_shown_a_page_at_a_time(camp):
    rows = "".join(f"Ch{n}x,{146 + n / 1000}\n" for n in range(260))
    post_file(camp.chief, "channels/import", f"Name,RX Freq\n{rows}".encode(), "list.csv")
    first, second = (camp.chief.reads(f"forms/217a?page={n}").split("History")[0] for n in (1, 2))
    assert ("Ch99x" in first, "Ch100x" in first, "Ch100x" in second) == (True, False, True)
