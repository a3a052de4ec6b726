"""Headers and codes in five languages, and words in none. Variants are split by a bar."""

from random import Random

LANGUAGES = ("en", "ko", "es", "de", "fr")
HEADERS = {
    "date": ("Date", "일자|날짜", "Fecha", "Datum", "Date"),
    "event": (
        "Event|Action|Transaction|Activity|Type",
        "구분|작업구분",
        "Acción",
        "Vorgang",
        "Opération",
    ),
    "aircraft": (
        "Aircraft|A/C|Tail|Reg|Registration|A/C Reg|Tail No.|ACFT",
        "호기|항공기|기번|등록기호",
        "Matrícula",
        "Kennzeichen",
        "Immatriculation",
    ),
    "msn": ("MSN|A/C MSN|Aircraft serial", "MSN|제작번호", "MSN", "Werknummer", "MSN"),
    "engine": ("Engine S/N|ESN|Engine", "엔진번호|엔진 S/N", "Motor", "Triebwerk", "Moteur"),
    "position": ("Position|Pos|POSN", "위치|장착위치", "Posición", "Einbauort", "Position"),
    "part": (
        "P/N|Part number|Part No.|PN|Part",
        "품번|부품번호|P/N",
        "Número de parte|P/N",
        "Teilenummer",
        "Référence",
    ),
    "serial": (
        "S/N|Serial number|Serial No.|SN|Serial",
        "일련번호|S/N|시리얼",
        "Número de serie|S/N",
        "Seriennummer",
        "N° de série",
    ),
    "meter hours": (
        "Aircraft hours|A/C hours|TAH|Airframe hours|A/C FH|ACFT HRS|A/C TT",
        "항공기시간|기체시간|비행시간",
        "Horas avión",
        "Flugstunden",
        "Heures cellule",
    ),
    "meter cycles": (
        "Aircraft cycles|A/C cycles|TAC|A/C FC",
        "항공기 사이클|기체 사이클",
        "Ciclos avión",
        "Flugzyklen",
        "Cycles cellule",
    ),
    "engine hours": (
        "Engine hours|Eng hrs|Engine TT",
        "엔진시간",
        "Horas motor",
        "Triebwerksstunden",
        "Heures moteur",
    ),
    "engine cycles": (
        "Engine cycles|Eng cyc",
        "엔진 사이클",
        "Ciclos motor",
        "Triebwerkszyklen",
        "Cycles moteur",
    ),
    "tsn hours": (
        "TSN|TSN|Time since new|TSN (h)|Hours since new",
        "총사용시간|TSN",
        "TSN|Horas desde nuevo",
        "TSN|Stunden seit neu",
        "TSN|Heures depuis neuf",
    ),
    "tso hours": (
        "TSO|TSO|Time since overhaul|TSOH",
        "오버홀 후 사용시간|TSO",
        "TSO",
        "TSO|Stunden seit Überholung",
        "TSO|Heures depuis révision",
    ),
    "tsi hours": (
        "TSI|TSI|Time since install|Time on wing|Hours on wing",
        "장착 후 사용시간|TSI",
        "TSI|Horas desde instalación",
        "TSI|Stunden seit Einbau",
        "TSI|Heures depuis pose",
    ),
    "tsn cycles": ("CSN|Cycles since new", "CSN", "CSN", "CSN", "CSN"),
    "tso cycles": ("CSO|Cycles since overhaul", "CSO", "CSO", "CSO", "CSO"),
    "tsi cycles": ("CSI|Cycles since install", "CSI", "CSI", "CSI", "CSI"),
    "condition": ("Condition|Cond", "부품상태", "Condición", "Zustand", "État"),
    "reason": (
        "Reason|Removal reason|Reason for removal|RSN|Cause",
        "탈거사유|사유|교환사유",
        "Motivo",
        "Ausbaugrund",
        "Motif",
    ),
    "type": (
        "Removal type|REM TYPE|Sched/Unsched|Maintenance type",
        "탈거구분|정비구분",
        "Tipo de remoción",
        "Ausbauart",
        "Type de dépose",
    ),
    "finding": (
        "Shop finding|Shop result|Finding|Teardown result",
        "점검결과|정비결과",
        "Resultado de taller",
        "Werkstattbefund",
        "Constat atelier",
    ),
    "record": (
        "Record status|Status|Entry status",
        "기록상태",
        "Estado del registro",
        "Buchungsstatus",
        "Statut",
    ),
    "order": (
        "Work order|W/O|WO No.|Job card",
        "작업지시번호",
        "Orden de trabajo",
        "Auftrag",
        "Ordre de travail",
    ),
    "mechanic": (
        "Mechanic|Signed by|Tech",
        "정비사|작업자",
        "Mecánico",
        "Mechaniker",
        "Mécanicien",
    ),
    "station": ("Station|Base|STA", "기지|정비기지", "Base", "Station", "Escale"),
    "cost": ("Cost|Cost (USD)|Repair cost", "비용", "Coste", "Kosten", "Coût"),
    "remarks": ("Remarks|Notes|Comments", "비고", "Observaciones", "Bemerkung", "Remarques"),
    "remaining hours": (
        "Remaining hours|Hours remaining|Time to go",
        "잔여시간",
        "Horas remanentes",
        "Reststunden",
        "Heures restantes",
    ),
    "remaining cycles": (
        "Remaining cycles|Cycles to go",
        "잔여 사이클",
        "Ciclos remanentes",
        "Restzyklen",
        "Cycles restants",
    ),
    "entered": (
        "Entry date|Date entered|Last updated",
        "입력일",
        "Fecha de registro",
        "Erfasst am",
        "Date de saisie",
    ),
    "name": (
        "Description|Nomenclature|Part name",
        "품명",
        "Descripción",
        "Benennung",
        "Désignation",
    ),
    "ata": ("ATA|ATA chapter", "ATA", "ATA", "ATA", "ATA"),
    "line": ("No.|#|Line", "순번|번호", "N.º", "Nr.", "N°"),
    "age hours": (
        "Hours|Time|Age|Life (h)|Operating hours|TSN",
        "시간|사용시간",
        "Horas",
        "Betriebsstunden",
        "Heures",
    ),
    "age cycles": ("Cycles|Life (cycles)|CSN", "사이클", "Ciclos", "Zyklen", "Cycles"),
    "state": ("State|Status|Outcome|F/S|Result", "상태|구분", "Estado", "Zustand", "État"),
    "failed": ("Failed|Event|Failure", "고장여부", "Fallado", "Ausgefallen", "Défaillant"),
    "censored": ("Censored|Suspended", "관측중단", "Censurado", "Zensiert", "Censuré"),
    "count": (
        "Count|Qty|Quantity|Frequency|N|Number of units",
        "수량|개수",
        "Cantidad",
        "Anzahl",
        "Nombre",
    ),
    "entry": (
        "Entry|Age at entry|Entry age",
        "진입시간",
        "Edad de entrada",
        "Eintrittsalter",
        "Âge d'entrée",
    ),
    "mode": ("Failure mode|Mode", "고장모드", "Modo de falla", "Ausfallart", "Mode de défaillance"),
    "lower": ("Lower|Start|From|Last inspection", "하한", "Desde", "Von", "Début"),
    "upper": ("Upper|End|To|Found at", "상한", "Hasta", "Bis", "Fin"),
    "failure ages": (
        "Failure time|Failures|Time to failure",
        "고장시간",
        "Tiempo de falla",
        "Ausfallzeit",
        "Temps de panne",
    ),
    "survivor ages": (
        "Suspension time|Suspensions|Right censored",
        "중단시간",
        "Tiempo de suspensión",
        "Zensierte Zeit",
        "Temps censuré",
    ),
    "failures": ("Failures|Number failed|Failed", "고장수", "Fallas", "Ausfälle", "Pannes"),
    "survivors": (
        "Suspensions|Number censored|Survivors",
        "중단수",
        "Suspensiones",
        "Zensierte",
        "Censurés",
    ),
    "inspected": ("Inspected|Number inspected", "검사수", "Inspeccionados", "Geprüft", "Inspectés"),
}
CODES = {
    "install": ("Install|Installed|INST|Fitted|ON", "장착", "Instalación", "Einbau", "Pose"),
    "remove": ("Remove|Removed|REM|Removed|OFF", "탈거", "Remoción", "Ausbau", "Dépose"),
    "inspect": ("Inspect|Shop test", "검사", "Inspección", "Prüfung", "Inspection"),
    "reading": ("Reading|Meter reading", "시간기록", "Lectura", "Zählerstand", "Relevé"),
    "failure": (
        "Failure|Failed|Unscheduled|Unserviceable|INOP",
        "고장|결함",
        "Falla|Avería",
        "Ausfall|Defekt",
        "Panne|Défaillance",
    ),
    "symptom": (
        "Leak|Worn|Seized|Vibration|Low pressure",
        "누유|마모|고착",
        "Fuga|Desgaste",
        "Leckage|Verschleiß",
        "Fuite|Usure",
    ),
    "scheduled": (
        "Scheduled|Time expired|Planned|SCHED|Hard time",
        "계획|시한교환|정기교환",
        "Programada",
        "Planmäßig",
        "Programmée",
    ),
    "no_fault": (
        "No fault found|NFF",
        "결함없음|NFF",
        "Sin falla|NFF",
        "Ohne Befund|NFF",
        "RAS|NFF",
    ),
    "robbed": (
        "Cannibalised|Robbed|CANN|Cannibalized",
        "동류전용",
        "Canibalización",
        "Kannibalisiert",
        "Cannibalisation",
    ),
    "overhaul": ("Overhaul", "오버홀|창정비", "Overhaul", "Überholung", "Révision"),
    "modification": ("Modification|MOD", "개조", "Modificación", "Modifikation", "Modification"),
    "unplanned": (
        "Unscheduled|UNSCHED|U|Unplanned",
        "비계획",
        "No programada",
        "Ungeplant",
        "Non programmée",
    ),
    "planned": ("Scheduled|SCHED|S|Planned", "계획", "Programada", "Geplant", "Programmée"),
    "confirmed": (
        "Confirmed failure|Confirmed|Fault confirmed",
        "고장확인",
        "Falla confirmada",
        "Fehler bestätigt",
        "Panne confirmée",
    ),
    "new": ("NEW|New|NE", "신품", "Nuevo", "Neu", "Neuf"),
    "serviceable": ("SERVICEABLE|Serviceable|SV", "사용가", "Servible", "Gebraucht", "Bon état"),
    "repaired": ("REPAIRED|Repaired|RP", "수리품", "Reparado", "Repariert", "Réparé"),
    "overhauled": ("OVERHAULED|Overhauled|OH", "오버홀", "Overhauled", "Überholt", "Révisé"),
    "fitted": (
        "Still fitted|Installed|On wing|In service|Running",
        "장착중|사용중",
        "Instalado",
        "Eingebaut",
        "En service",
    ),
    "unknown": ("UNK|NSN|N/A|UNKNOWN", "미상|UNK", "UNK|N/A", "UNK|N/A", "UNK|N/A"),
    "valid": ("Closed|Posted|Valid", "완료", "Cerrado", "Gebucht", "Validé"),
    "void": ("VOID|Cancelled|Deleted", "취소", "Anulado", "Storniert", "Annulé"),
    "failed": ("F|Failed|Failure|Fail", "고장", "Falla", "Ausfall", "Panne"),
    "survived": ("S|Suspended|Censored|Running", "정상", "Suspendido", "Zensiert", "Censuré"),
    "yes": ("Yes|Y|TRUE", "예|Y", "Sí", "Ja", "Oui"),
    "no": ("No|N|FALSE", "아니오|N", "No", "Nein", "Non"),
    "remark": (
        "See tech log|Ops check good|Tag attached|Night shift",
        "특이사항 없음|야간 작업",
        "Ver bitácora",
        "Siehe Bordbuch",
        "Voir CRM",
    ),
    "title": (
        "Component history report|Reliability data export",
        "부품 이력 현황",
        "Historial de componentes",
        "Komponentenhistorie",
        "Historique des équipements",
    ),
    "installs": ("Installs|Installations", "장착", "Instalaciones", "Einbauten", "Poses"),
    "removals": ("Removals|Removed", "탈거", "Remociones", "Ausbauten", "Déposes"),
    "in service": (
        "Installed|In service|Current status",
        "장착현황",
        "Instalados",
        "Eingebaut",
        "En service",
    ),
    "present": (
        "Current {}|{} now|Present {}",
        "현재 {}",
        "{} actuales",
        "{} aktuell",
        "{} actuelles",
    ),
    "on": (
        "{} on|{} at install|Install {}|{} in|INST {}",
        "장착 {}|{}(장착)",
        "{} instalación",
        "{} Einbau",
        "{} pose",
    ),
    "off": (
        "{} off|{} at removal|Removal {}|{} out|REM {}",
        "탈거 {}|{}(탈거)",
        "{} remoción",
        "{} Ausbau",
        "{} dépose",
    ),
    "over on": ("Installed|ON|Installation", "장착", "Instalación", "Einbau", "Pose"),
    "over off": ("Removed|OFF|Removal", "탈거", "Remoción", "Ausbau", "Dépose"),
}
# Codes that go together take the same variant: "U" with "S", "ON" with "OFF".
PAIRED = {
    "remove": "install",
    "planned": "unplanned",
    "serviceable": "new",
    "repaired": "new",
    "overhauled": "new",
    "survived": "failed",
    "no": "yes",
    "off": "on",
    "over off": "over on",
    "upper": "lower",
    "survivor ages": "failure ages",
    "survivors": "failures",
}


class Vocabulary:
    """One operator's words: each is drawn once, and then kept to."""

    def __init__(self, rng: Random, language: str) -> None:
        self.rng, self.index = rng, LANGUAGES.index(language)
        self.draws: dict[str, int] = {}

    def header(self, key: str) -> str:
        return self._kept_to(key, HEADERS[key])

    def code(self, key: str) -> str:
        return self._kept_to(key, CODES[key])

    def any_code(self, key: str) -> str:
        return self.rng.choice(CODES[key][self.index].split("|"))

    def _kept_to(self, key: str, languages: tuple[str, ...]) -> str:
        variants = languages[self.index].split("|")
        draw = self.draws.setdefault(PAIRED.get(key, key), self.rng.randrange(10**6))
        return variants[draw % len(variants)]


def invented(rng: Random) -> str:
    """Return a pronounceable word, one of millions, that no word list can hold."""
    syllables = [rng.choice("bdgklmnprvz") + rng.choice("aeiou") for _ in range(rng.randint(3, 4))]
    return ("".join(syllables) + rng.choice("kvzb")).capitalize()
