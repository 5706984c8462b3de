"""Small invented exports, in the vendors' layouts."""

BATCH_TABLE = """\
Sample,,,,,,,Benzene Method,Benzene Results,,,,Qualifier (77.0) Results,Qualifier (50.0) Results,Fluorobenzene (ISTD) Results,,Toluene Results,,Fluorobenzene (ISTD) Results
,Name,Data File,Type,Level,Acq. Date-Time,Dil.,Exp. Conc.,RT,Resp.,MI,Final Conc.,Area,Ratio,RT,Resp.,RT,Area,Resp.
,low,C1.D,Cal,A,3/14/2026 9:05 AM,1,5,4.101,1000,False,5.0,250,15,4.402,5000,6.2,900,5000
,high,C2.D,Cal,B,3/14/2026 11:35 AM,1,50,4.102,1.0E4,False,50.0,2500,15,4.402,5000,6.2,9000,5000
!,roof,"R,1.d",Sample,,3/14/2026 12:05 PM,2,,4.103,4000.5,True,40.0,,14.5,4.403,5000,,,5000
"""

COMPOUND_TABLE = """\
Compound Method,,roof,,roof,
Name,Transition,RT,Area,RT,Area
Benzene,78.0,4.103,4000,4.105,4100
Toluene,91.0,,,6.201,77
"""

REPORT = """\
Batch Data Path,D:\\runs\\march\\QuantResults\\a.batch.bin
Analysis Time,2026/3/14 下午 05:00:00,Analyst Name,lab
"1,2-Dichlorobenzene"
Data File,,Type,RT,,Resp.,,ISTD Resp,,Final Conc.
C1.D,,Cal,9.001,,100,,1000,,1.000
C2.D,,Cal,9.001,,200,,1000,,2.000
C3.D,,Cal,9.001,,900,,1000,,9.000
R1.D,,Sample,9.002,,300,,2000,,15.000
B1.D,,Blank,9.050,,0,,1000,,ND
Calibration,,
"1,2-Dichlorobenzene",,

Cal. Path,Type,Level,Enable,,Conc.,,Response
D:\\runs\\march\\C1.D,Calibration,1,x,,1.000,,100
D:\\runs\\march\\C2.D,Calibration,2,x,,2.000,,200
D:\\runs\\march\\Q.D,QC,2,x,,2.000,,500
D:\\runs\\march\\C3.D,Calibration,3,,,3.000,,900
Batch Data Path,D:\\runs\\march\\QuantResults\\a.batch.bin
Acq. Date-Time,2026/3/14 下午 01:02:03,Data File,R1.D
Type,Sample,Name,屋顶
Dil.,10,Acq. Method File,voc

Name,,RT,Resp.,ISTD Resp,,Final Conc.,Units
"1,2-Dichlorobenzene",,9.002,300,2000,,15.000,ng
"""

QUANT_REPORT = """\
                    Quantitation Report    (Not Reviewed)

  Data Path : C:\\data\\
  Data File : RUN 07.D
  Acq On    : 14 Mar 2026  02:10 pm
  Sample    : roof
  ALS Vial  : 7   Sample Multiplier: 5

          Compound                   R.T. QIon  Response  Conc Units Dev(Min)
   Internal Standards
     1) Naphthalene-d8              6.010  136    50000     4.00 ug/mL   -0.01
     4) Phenanthrene-d10           11.500  188    60000m    4.00 ug/mL #  0.00

   System Monitoring Compounds
     3) 2-Fluorobiphenyl            8.020  172    41000     3.10 ug/mL    0.00
    Spiked Amount      4.000   Range  55 - 125    Recovery   =   77.50%

   Target Compounds                                                   Qvalue
     2) Naphthalene                 6.050  128    12345     1.01 ug/mL     97
     5] PCB 52 mix 2               12.000  292      777     0.20 ug/mL #   41
     6) Anthracene                  0.000             0      N.D. d
     7) Pyrene                     14.100  202       90    Below Cal       88
     8) Other                      15.000  TIC     5000m    0.50 ug/mL
     9) Chrysene                   17.000  228      321      N.D.
"""

QUANT_REPORT_ZH = """\
                    定量报告    (未复核)

  数据文件  : 厂界1.D
  采集      : 14 Mar 2026  14:10
  样品      : 厂界东
  ALS 样品瓶: 2   样品乘积因子: 1

   内标
     1) 䓛-d12                     17.000  240    70000     4.00 mg/L     0.00
      目标化合物                                                    定性离子
     2) 䓛                         17.050  228     3500     0.21 mg/L      96
"""


def detail(areas=(50, 200, 200, 1000, 2000, 4000)):
    """One sample, with a calibration whose second level was pointed at the third's file."""

    def block(number, name, amount, mark, ion, area, qualifier, amounts, level_areas, manual):
        return [
            [f"[COMPOUND {number}]"],
            [number, 6.0, name, amount, "mg/L", mark],
            [ion, 100, 6 + number / 10, area],
            qualifier,
            [0, 0, 0, 0],
            [0, 0, 0, 0],
            [*amounts, -1],
            [*level_areas, -1],
            [1] * 6,
            [0] * 6,
            [2, 0, 0, 0, 0, 0, 95, 0, 0, 0, 0, 0, 0, 0 if mark else 2000, manual],
        ]

    rows = [
        ["[HEADER INFO]"],
        ["UNKNOWN.D", "", "C:\\data\\"],
        ["14 Mar 2026  14:10"],
        ["unknown"],
        *[[""]] * 3,
        [1, 2, 3, 4, 5, 6],
        [f"L{level}.D" for level in (1, 3, 3, 4, 5, 6)],
        ["[QUANT SETTINGS]"],
        *block(1, "Naphthalene-d8", 0.2, " ISTD", 136, 2000, [0, 0, 0, 0], [0.2] * 6, [400] * 6, 0),
        *block(
            2,
            "Naphthalene",
            0.15,
            "",
            128,
            1500,
            [127, 12, 6.2, 180, "", 10, 15],
            [0.025, 0.05, 0.1, 0.5, 1, 2],
            areas,
            1,
        ),
    ]
    return "\n".join("\t".join(map(str, row)) for row in rows).encode()
