"""Made-up numbers in the shapes that statistics offices and data services export."""

import pytest

EXPORTS = {
    "titles, years across and newest first, a footer": (
        """
        数据库：年度数据
        时间：最近4年
        指标\t,2021年\t,2020年\t,2019年\t,2018年\t,
        用电量 (亿千瓦时) \t,85\t,77\t,74\t,71\t,
        风电\t,6.5\t,4.6\t,4\t,\t,
        注：1. 增长(%)为实际增长,其余为名义增长。
        2. 中位数是指从低到高排列,处于最中间的收入。
        数据来源：国家统计局
        """,
        {"用电量 (亿千瓦时)": "2018..2021: 71 74 77 85", "风电": "2019..2021: 4 4.6 6.5"},
    ),
    "another table pasted below one that runs across": (
        """
        指标,2020年4月,2020年3月,2020年2月,2020年1月,2019年12月,2019年11月
        当期值,27,30,,,37,31
        累计值,100,73,43,21,372,335
        数据来源：国家统计局,,,,,
        ,,,,,
        指标,累计值,当期值
        2018年10月,313,31
        2018年11月,347,34
        2019年6月,33,
        """,
        {"当期值": "2019-11..2020-04: 31 37 _ _ 30 27", "累计值": "2019-11..2020-04: 335 372 21 43 73 100"},
    ),
    "a preamble and four name columns": (
        """
        "Data Source","Indicators",

        "Last Updated Date","2022-09-16",

        "Country Name","Country Code","Indicator Name","Indicator Code","1960","1961","1962","1963",
        "Korea, Rep.","KOR","Power (kWh)","EG.USE","","2.5","3.5","",
        "China","CHN","Power (kWh)","EG.USE","1","2","3","4",
        """,
        {"Korea, Rep.": "1961..1962: 2.5 3.5", "China": "1960..1963: 1 2 3 4"},
    ),
    "years with a code in brackets": (
        """
        Series Name,Series Code,Country Name,Country Code,1990 [YR1990],2000 [YR2000],2001 [YR2001],2002 [YR2002]
        Power,EG.USE,China,CHN,..,2,3,4
        Power,EG.USE,India,IND,..,5,6,..
        ,,,,,,,
        Data from database: Indicators,,,,,,,
        Last Updated: 06/28/2024,,,,,,,
        """,
        {"China": "2000..2002: 2 3 4", "India": "2000..2001: 5 6"},
    ),
    "month 13 is the year's total": (
        """
        "MSN","YYYYMM","Value","Column_Order","Description"
        "A","197213","Not Available","10","Direct Use"
        "A","197311","5.5","10","Direct Use"
        "A","197312","6.5","10","Direct Use"
        "A","197313","70","10","Direct Use"
        "A","197401","7.5","10","Direct Use"
        "B","197312","1","11","End Use, Total"
        "B","197313","12","11","End Use, Total"
        "B","197401","2","11","End Use, Total"
        """,
        {"A": "1973-11..1974-01: 5.5 6.5 7.5", "B": "1973-12..1974-01: 1 2"},
    ),
    "more yearly totals than months": (
        "MSN,YYYYMM,Value\n" + "".join(f"A,{year}13,70\n" for year in range(1960, 1973))
        + "A,197301,5\nA,197302,6\nA,197303,7\nA,197304,8\n",
        {"A": "1960..1972: " + " ".join(["70"] * 13)},
    ),
    "keys packed in one field, and flags": (
        """
        freq,unit,geo\\TIME_PERIOD\t2020 \t2021 \t2022 \t2023\x20
        A,GWH,DE\t10 \t11 b\t12.5 ep\t:\x20
        A,GWH,FR\t: c\t21 \t22 \t23 p
        """,
        {"DE": "2020..2022: 10 11 12.5", "FR": "2021..2023: 21 22 23"},
    ),
    "a column of flags after each year": (
        """
        Data extracted on 12/03/2024 10:15:00 from [ESTAT],,,,,,
        Last updated: ,08/03/2024 23:00,,,,,
        ,,,,,,
        Time frequency,,Annual,,,,
        ,,,,,,
        TIME,2020,,2021,,2022,
        GEO (Labels),,,,,,
        Belgium,10.5,,11.5,b,12.5,p
        Czechia,:,,21,,22,p
        ,,,,,,
        Special value,,,,,,
        :,not available,,,,,
        """,
        {"Belgium": "2020..2022: 10.5 11.5 12.5", "Czechia": "2021..2022: 21 22"},
    ),
    "a long table with the time of its last update": (
        """
        DATAFLOW,LAST UPDATE,freq,unit,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG
        ESTAT:X(1.0),08/03/24 23:00:00,A,GWH,AT,2020,1.5,
        ESTAT:X(1.0),08/03/24 23:00:00,A,GWH,AT,2021,2.5,p
        ESTAT:X(1.0),08/03/24 23:00:00,A,GWH,NA,2020,3.5,
        ESTAT:X(1.0),08/03/24 23:00:00,A,GWH,NA,2021,4.5,p
        """,
        {"AT": "2020..2021: 1.5 2.5", "NA": "2020..2021: 3.5 4.5"},
    ),
    "a long table with many coded columns": (
        """
        REF_DATE,GEO,DGUID,Type,UOM_ID,SCALAR_ID,VECTOR,COORDINATE,VALUE,STATUS,SYMBOL,DECIMALS
        2020-01,Canada,2016A01,Hydro,210,0,v1,1.1,50,,,0
        2020-01,Canada,2016A01,Wind,210,0,v2,1.2,5,,,0
        2020-01,Quebec,2016A24,Hydro,210,0,v3,2.1,20,,,0
        2020-02,Canada,2016A01,Hydro,210,0,v1,1.1,51,,,0
        2020-02,Canada,2016A01,Wind,210,0,v2,1.2,6,E,,0
        2020-02,Quebec,2016A24,Hydro,210,0,v3,2.1,21,,,0
        """,
        {
            "Canada / Hydro": "2020-01..2020-02: 50 51",
            "Canada / Wind": "2020-01..2020-02: 5 6",
            "Quebec / Hydro": "2020-01..2020-02: 20 21",
        },
    ),
    "a code beside every name, the year's too": (
        """
        Area Code (M49),Area,Element Code,Element,Year Code,Year,Unit,Value,Flag,Flag Description
        004,Afghanistan,5510,Production,2019,2019,t,10,A,Official figure
        004,Afghanistan,5510,Production,2020,2020,t,11,E,Estimated value
        008,Albania,5510,Production,2019,2019,t,20,A,Official figure
        008,Albania,5510,Production,2020,2020,t,21,A,Official figure
        """,
        {"Afghanistan": "2019..2020: 10 11", "Albania": "2019..2020: 20 21"},
    ),
    "entities, some with no code": (
        """
        Entity,Code,Year,Demand (TWh)
        Africa,,2000,400
        Africa,,2001,410
        Albania,ALB,2000,5
        Albania,ALB,2001,6
        """,
        {"Africa": "2000..2001: 400 410", "Albania": "2000..2001: 5 6"},
    ),
    "years, quarters and months in one column under a block of facts": (
        """
        "Title","Electricity output"
        "CDID","K22A"
        "PreUnit",""
        "Unit","Index, base year = 100"
        "Release date","15-08-2023"
        "Next release","13 September 2023"
        "Important notes",
        "2022","90"
        "2022 Q4","91"
        "2023 Q1","92"
        "2022 NOV","1"
        "2022 DEC","2"
        "2023 JAN","3"
        "2023 FEB","4"
        """,
        {"Electricity output": "2022-11..2023-02: 1 2 3 4"},
    ),
    "facts with dates and counts above the data": (
        """
        ,Sales ; NSW ;,Sales ; VIC ;
        Unit,GWh,GWh
        Frequency,Quarter,Quarter
        Collection Month,3,3
        Series Start,Mar-2020,Mar-2020
        Series End,Dec-2020,Dec-2020
        No. Obs,4,4
        Series ID,A1X,A2X
        Mar-2020,10,20
        Jun-2020,11,21
        Sep-2020,12,22
        Dec-2020,13,23
        """,
        {"Sales ; NSW ;": "2020-Q1..2020-Q4: 10 11 12 13", "Sales ; VIC ;": "2020-Q1..2020-Q4: 20 21 22 23"},
    ),
    "a terminal's export with update dates": (
        """
        指标名称,全社会用电量:当月值,发电量:当月值
        频率,月,月
        单位,亿千瓦时,亿千瓦时
        指标ID,S5100021,S0027012
        时间区间,2009-11:2021-05,1989-01:2021-05
        来源,国家能源局,国家统计局
        更新时间,2021-06-15,2021-06-16
        2021-03-31,"6,631.00","6,579.00"
        2021-04-30,"6,361.00","6,230.10"
        2021-05-31,"6,724.00","6,478.40"
        ,,
        数据来源：Wind,,
        """,
        {
            "全社会用电量:当月值": "2021-03..2021-05: 6631 6361 6724",
            "发电量:当月值": "2021-03..2021-05: 6579 6230.1 6478.4",
        },
    ),
    "four header rows, with a quarterly column": (
        "指标,产量,收入\n地区,全国,全国\n频度,月,季\n单位,万吨,元\n"
        + "".join(f"2020-{month:02},{month},{'' if month % 3 else month * 10}\n" for month in range(1, 13)),
        {"产量": "2020-01..2020-12: 1 2 3 4 5 6 7 8 9 10 11 12", "收入": "2020-Q1..2020-Q4: 30 60 90 120"},
    ),
    "year and month name with no headings, decimal commas": (
        """
        GENESIS-Tabelle: 43311-0001
        Stromerzeugung: Deutschland, Monate;;;
        ;;Erzeugung;Verbrauch
        ;;MWh;MWh
        2022;November;1,5;10
        2022;Dezember;2,5;11
        2023;Januar;3,5;12
        2023;Februar;4,5;...
        __________
        © Statistisches Bundesamt, 2023
        Stand: 12.05.2023 / 10:11:12
        """,
        {"Erzeugung": "2022-11..2023-02: 1.5 2.5 3.5 4.5", "Verbrauch": "2022-11..2023-01: 10 11 12"},
    ),
    "newest first with a column of codes": (
        """
        "Libellé";"Production d'électricité";"Codes"
        "idBank";"010537946";""
        "Dernière mise à jour";"05/07/2023 08:45";""
        "Période";"";""
        "2023-03";"99.12";"P"
        "2023-02";"98.5";"A"
        "2023-01";"97.25";"A"
        """,
        {"Production d'électricité": "2023-01..2023-03: 97.25 98.5 99.12"},
    ),
    "a grid with yearly and half-yearly figures": (
        """
        Series Id:,CUUR0000SEHF01
        Base Period:,1982-84=100
        Years:,2020 to 2021

        Year,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec,Annual,HALF1,HALF2
        2020,1,2,3,4,5,6,7,8,9,10,11,12,6.5,3.5,9.5
        2021,13,14(P),,,,,,,,,,,,,
        """,
        {"value": "2020-01..2021-02: 1 2 3 4 5 6 7 8 9 10 11 12 13 14"},
    ),
    "padded fields, a year and a coded month": (
        """
        series_id        \tyear\tperiod\t       value\tfootnote_codes
        CU01      \t2020\tM11\t     1.5\t
        CU01      \t2020\tM12\t     2.5\t
        CU01      \t2020\tM13\t     2.0\t
        CU01      \t2021\tM01\t     3.5\tP
        """,
        {"CU01": "2020-11..2021-01: 1.5 2.5 3.5"},
    ),
    "a column of years after the years": (
        """
        Country Code\tISO\tCountry\tUnits\t2019\t2020\t2021\tEstimates Start After
        512\tAFG\tAfghanistan\tBillions\t1,469.596\t1,547.289\tn/a\t2020
        914\tALB\tAlbania\tBillions\t691.903\t647.431\t856.172\t2021

        International Fund, Outlook Database, April 2023
        """,
        {"AFG": "2019..2020: 1469.596 1547.289", "ALB": "2019..2021: 691.903 647.431 856.172"},
    ),
    "section rows among months across": (
        """
        Retail sales of electricity
        Mon Jul 10 2023 10:00:00 GMT-0400
        Source: Energy Administration
        "description","units","source key","Nov 2022","Dec 2022","Jan 2023"
        "Retail sales","million kWh","ELEC.SALES","","",""
        "US : all sectors","million kWh","ELEC.SALES.US-ALL.M","30","31","32"
        "US : other","million kWh","ELEC.SALES.US-OTH.M","--","NM","5"
        """,
        {
            "Retail sales": "! The series has no values.",
            "US : all sectors": "2022-11..2023-01: 30 31 32",
            "US : other": "2023-01..2023-01: 5",
        },
    ),
    "a preamble in the column of dates": (
        """
        Graph Observations,
        Help: https://example.org/help,
        ,
        IPG22,"Production, Index 2017=100, Monthly"
        ,
        Frequency: Monthly,
        observation_date,IPG22
        2020-01-01,1.5
        2020-02-01,.
        2020-03-01,3.5
        """,
        {"IPG22": "2020-01..2020-03: 1.5 _ 3.5"},
    ),
    "coded periods": (
        """
        "ID";"Perioden";"Verbruik"
        "0";"2020MM11";"  10"
        "1";"2020MM12";"  11"
        "2";"2020KW04";"  30"
        "3";"2020JJ00";" 120"
        "4";"2021MM01";"  12"
        """,
        {"Verbruik": "2020-11..2021-01: 10 11 12"},
    ),
    "a measure's name in each heading": (
        """
        "region","Consumption 2020M11","Consumption 2020M12","Consumption 2021M01"
        "00 Sweden",10,11,12
        "01 Stockholm",1,2,3
        """,
        {"00 Sweden": "2020-11..2021-01: 10 11 12", "01 Stockholm": "2020-11..2021-01: 1 2 3"},
    ),
    "spans of an hour": (
        """
        "Time (UTC)","Actual Total Load [MW]"
        "01.01.2020 22:00 - 01.01.2020 23:00","40"
        "01.01.2020 23:00 - 02.01.2020 00:00","41"
        "02.01.2020 00:00 - 02.01.2020 01:00","42"
        """,
        {"Actual Total Load [MW]": "2020-01-01T22:00..2020-01-02T00:00: 40 41 42"},
    ),
    "comments, spaces and a number that marks no value": (
        """
        # Monthly means, 1958 to 2020
        # -99.99 marks a missing month
        year month mean
        1958   3   315.7
        1958   4   317.4
        1958   5   -99.99
        1958   6   317.2
        """,
        {"mean": "1958-03..1958-06: 315.7 317.4 _ 317.2"},
    ),
    "row names and fractions of a year": (
        '"","time","value"\n"1",1949,112\n"2",1949.08333333333,118\n"3",1949.16666666667,132\n',
        {"value": "1949-01..1949-03: 112 118 132"},
    ),
    "growth and shares after the years": (
        """
        Electricity generation*,,,,,,,
        ,,,,,Growth rate per annum,,Share
        Terawatt-hours,2019,2020,2021,2022,2022,2012-22,2022
        ,,,,,,,
        Canada,650.1,651.2,645.3,659.4,2.1%,0.4%,2.3%
        Mexico,322.5,325.6,330.7,340.8,3.2%,1.4%,1.2%
        """,
        {"Canada": "2019..2022: 650.1 651.2 645.3 659.4", "Mexico": "2019..2022: 322.5 325.6 330.7 340.8"},
    ),
    "months under a heading for each year, with totals": (
        """
        Period,Residential,Commercial
        Annual Totals,,
        2020,1400,1200
        2021,1410,1210
        Year 2022,,
        November,101,91
        December,102,92
        Year 2023,,
        January,103,93
        February,104,94
        """,
        {"Residential": "2022-11..2023-02: 101 102 103 104", "Commercial": "2022-11..2023-02: 91 92 93 94"},
    ),
    "financial years": (
        "Year,Sales\n2009-10,5\n2010-11,6\n2011-12,7\n2012-13,8\n",
        {"Sales": "2009..2012: 5 6 7 8"},
    ),
    "vintages beside the dates": (
        """
        realtime_start,realtime_end,date,value
        2024-01-05,2024-01-05,2020-01-01,1
        2024-01-05,2024-01-05,2020-04-01,2
        2024-01-05,2024-01-05,2020-07-01,3
        """,
        {"value": "2020-Q1..2020-Q3: 1 2 3"},
    ),
}  # fmt: skip


@pytest.mark.parametrize("shape", EXPORTS)
def test_an_export_is_read_unedited(read, shape):
    content, expected = EXPORTS[shape]
    assert read(content) == expected
