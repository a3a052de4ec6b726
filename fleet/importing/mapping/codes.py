"""The codes whose meaning is beyond doubt, in the languages of `header_words`."""

from collections.abc import Iterable
from enum import StrEnum

from fleet import terms

from .vocabulary import NEW_WORDS, Vocabulary


class Word(StrEnum):
    """Meanings that the reader acts on, and that no stored event has."""

    OVERHAUL = "overhaul"
    INSTALLED = "installed"
    REMOVED = "removed"
    VOID = "void"
    VALID = "valid"
    NO_FINDING = "no_finding"
    NEW = "new"
    OVERHAULED = "overhauled"
    USED = "used"


FLAG = "(is)?({})(type|flag|bool|ind|indicator|code|yn|observed|여부)?"
BROKEN = (
    "pane rusak f fail failed failure failures fault faulty broken defective unserviceable us inop "
    "inoperative malfunction confirmedfailure failureconfirmed faultconfirmed confirmedfault "
    "faultfound 고장 결함 파손 불량 작동불량 고장확인 falla fallo averia averiado falha defeito "
    "panne defaillance defectueux guasto avaria ausfall defekt storung fehler storing ariza "
    "arizali awaria usterka отказ неисправность 故障 不具合 失效"
)
# What the line writes of a unit that has stopped doing its job.
WORN = (
    "leak leaks leaking leakage oilleak fuelleak hydraulicleak worn wear wornout seized seizure "
    "stuck jammed binding vibration noise noisy overheat overheating intermittent erratic "
    "lowpressure nopressure lowoutput nooutput shorted shortcircuit opencircuit burnt burned "
    "corroded corrosion chafed sheared 누유 누설 마모 고착 진동 소음 과열 부식 단선 fuga desgaste "
    "vibracion vazamento fuite usure perdita usura undicht verschleiss leckage"
)
FOUND = "crack cracked cracks defect defects rejected 균열"
SOUND = (
    "clear pass passed nodefect nodefects nocrack nocracks uncracked notcracked 이상없음 양호 합격"
)
NO_FAULT = (
    "unconfirmed failurenotconfirmed ob satis nothingwrong 未发现故障 sinfallaencontrada nff "
    "nofault nofaultfound nofaultsfound nodefectfound nofailurefound ndf ntf notroublefound cnd "
    "cannotduplicate couldnotduplicate rtok retestok notconfirmed faultnotconfirmed 고장미발견 "
    "결함미발견 결함없음 고장없음 미재현 sinfalla sinfallo sinaveria semfalha semdefeito ras "
    "pannenonconfirmee nessunguasto keinfehler keinfehlergefunden keinbefund ohnebefund 無故障 "
    "异常なし 異常なし 无故障"
)
PLANNED = (
    "terjadwal timeexp tx planificado planificada prevu vencimento vencimiento butee "
    "buteeatteinte 到寿 выработкаресурса s sch sched schd scheduled planned routine timechange "
    "timeexpired timeexpiry timeex timex tce tci hardtime lifelimit lifelimited lifeexpired "
    "lifeex expired preventive preventative pm tbo 계획 계획정비 계획교환 계획장탈 주기교환 "
    "시한성 시한성교환 시한교환 시한만료 정기 정기교환 예방정비 programada programado preventivo "
    "preventiva programme programmee planifie planifiee preventif programmato programmata geplant "
    "planmassig gepland planli planowy planowa плановое плановая плановый 計画 定期 定期交換 计划 "
    "计划内"
)
UNPLANNED = (
    "imprevu u uns unsch unschd unsched unscheduled unplanned nonroutine nonscheduled notscheduled "
    "premature corrective 비계획 비계획정비 비계획장탈 noprogramada noprogramado naoprogramada "
    "naoprogramado correctivo corretiva nonprogramme nonprogrammee nonplanifie nonplanifiee "
    "nonprogrammato nonprogrammata ungeplant unplanmassig ausserplanmassig ongepland plansiz "
    "nieplanowy внеплановое внеплановая 計画外 非计划"
)
ROBBED = (
    "robbery cann cannib cannibalised cannibalized cannibalisation cannibalization rob robbed "
    "robbery 동류전용 전용 canibalizado canibalizada canibalizacion canibalizacao cannibalise "
    "prelevement cannibalizzato kannibalisiert kannibalisierung 串件"
)
OVERHAUL = (
    "oh ovh ovhl overhaul overhauled 창정비 오버홀 revision revisao "
    "revisiongeneral revisaogeral revisiongenerale "
    "revisione uberholung grunduberholung revisie капремонт オーバーホール 大修 翻修"
)
FITTED = (
    "installed onaircraft onac onwing fitted inservice inuse active flying running current present "
    "stillfitted stillinstalled stillon stillonwing stillonaircraft stillinservice stillrunning "
    "stillflying notremoved todate 장착 장착중 운용중 사용중 instalado instalada enservicio "
    "emservico enservice avionne installe installato inservizio eingebaut imbetrieb inbetrieb "
    "установлен 装着中 使用中 在翼 在用"
)
CANCELLED = (
    "duplicate duplicated duplicateentry cncl disregard ignore void voided cancel cancelled "
    "canceled cnx canx deleted enteredinerror inerror errorentry invalid 취소 삭제 무효 anulado "
    "anulada cancelado cancelada annule annulee annullato storniert geannuleerd iptal "
    "аннулировано 取消 作废"
)
NEW_METER = "newmeter meterreplaced meterchanged meterchange meterreplacement"

EVENTS = Vocabulary(
    terms.KINDS,
    {
        "install": "i in ins inst instl installed installation fit fitted fitment on mounted 장착 "
        "설치 instalacion instalado instalar montaje instalacao montagem pose montage "
        "installazione montaggio einbau eingebaut inbouw takma montaj montaz установка 取付 "
        "取り付け 装上 安装",
        "remove": "r dismantle dismantled rem rmv rmvl rmvd removed removal off out 장탈 탈거 "
        "제거 remocion removido desmontaje retiro remocao desmontagem depose demontage rimozione "
        "smontaggio ausbau ausgebaut uitbouw sokum sokme demontaz снятие 取卸 取外 取り外し 拆下 "
        "拆卸",
        "inspect": "insp inspected inspection check ndi ndt shopfinding "
        "shopreport shoptest benchtest 검사 "
        "점검 inspeccion inspecao ispezione inspektion prufung 検査 检查",
        "overhaul": OVERHAUL,
        "scrap": "scrapped condemned discard discarded ber 폐기 폐처리 rebut verschrottet 报废",
        "reading": f"{NEW_METER} meter meterreading utilisation utilization "
        "계기 시간기록 운영시간 비행시간 lectura "
        "leitura releve lettura ablesung zahlerstand",
    },
)
REASONS = Vocabulary(
    {
        **terms.REMOVAL_REASONS,
        "clear": "Inspection found it clear",
        Word.OVERHAUL: "Removed for overhaul",
        Word.INSTALLED: "Not removed: still fitted",
        Word.VOID: "A cancelled row",
    },
    {
        "failure": f"{BROKEN} {FOUND} {UNPLANNED} {WORN}",
        "defect": "foundatinspection inspectionfinding 검사중발견",
        "clear": f"{SOUND} ok good serviceable 정상",
        "no_fault_found": NO_FAULT,
        "scheduled": PLANNED,
        "cannibalised": ROBBED,
        "modification": "mod modified upgrade retrofit sb servicebulletin tcto 개조 modificacion "
        "modificacao modifica modifikation 改修 改装",
        "other": "access convenience troubleshooting swap swapped leasereturn",
        Word.OVERHAUL: OVERHAUL,
        Word.INSTALLED: FITTED,
        Word.VOID: CANCELLED,
    },
    (
        (FLAG.format("failed|failure|unscheduled|unsched|unplanned|고장"), "failure", "other"),
        (FLAG.format("(right)?censored|suspended"), "other", "failure"),
    ),
    opposites={"failure": "other", "scheduled": "failure", "clear": "failure"},
    cautious="failure",
)
FINDINGS = Vocabulary(
    {
        "failure": "The shop confirmed a failure",
        "defect": "The shop found a defect that began earlier",
        "no_fault_found": "No fault found",
        Word.OVERHAUL: "Overhauled",
        Word.NO_FINDING: "It says neither: go by the reason for removal",
    },
    {
        "failure": f"{BROKEN} {WORN} repaired justified confirmed 확인 confirmado confirmada "
        "confirme confirmee bestatigt fallaconfirmada falhaconfirmada panneconfirmee "
        "fehlerbestatigt",
        "defect": FOUND,
        "no_fault_found": f"{NO_FAULT} {SOUND} unjustified ok testedok testok serviceable 정상",
        Word.OVERHAUL: OVERHAUL,
        Word.NO_FINDING: "pending awaiting awaited open tbd tba inshop na none nottested 대기",
    },
    (
        (FLAG.format("nff|nofaultfound"), "no_fault_found", Word.NO_FINDING),
        (
            FLAG.format("(shop|fault|failure)?confirmed(fault|failure)?"),
            "failure",
            "no_fault_found",
        ),
    ),
    opposites={"failure": "no_fault_found", "defect": "no_fault_found"},
    cautious="failure",
)
PLACES = Vocabulary(
    {**terms.PLACES, Word.REMOVED: "Removed"},
    {
        "installed": FITTED,
        "stored": "instore instoreus instock stock store stores spare shelf warehouse inrepair "
        "inoutsiderepair inshop repair 재고 보관 보관중 수리중 almacen estoque magasin lager",
        "scrapped": "scrap condemned 폐기",
        Word.REMOVED: "off 장탈 탈거 removido removida desmontado depose rimosso ausgebaut",
    },
    (
        (FLAG.format("removed|removal|장탈"), Word.REMOVED, "installed"),
        (
            FLAG.format("(still)?(installed|fitted|onwing)|active|censored|장착"),
            "installed",
            Word.REMOVED,
        ),
    ),
)
VALIDITY = Vocabulary(
    {Word.VALID: "The row stands", Word.VOID: "The row is cancelled"},
    {
        Word.VALID: "closed clsd open complete completed done posted final approved signed active "
        "ok 완료 유효 정상 cerrado cerrada valido fechado cloture valide chiuso gultig gebucht "
        "abgeschlossen",
        Word.VOID: CANCELLED,
    },
    (
        (
            FLAG.format("storno|void|voided|cancelled|canceled|deleted|취소|삭제"),
            Word.VOID,
            Word.VALID,
        ),
        (FLAG.format("valid"), Word.VALID, Word.VOID),
    ),
    opposites={Word.VOID: Word.VALID},
)
CONDITIONS = Vocabulary(
    {Word.NEW: "New", Word.OVERHAULED: "Just overhauled", Word.USED: "Used or repaired"},
    {
        Word.NEW: f"{' '.join(NEW_WORDS)} ne ns factorynew",
        Word.OVERHAULED: f"{OVERHAUL} ohc zerotime zerotimed 창정비품 재생품 revisado revise "
        "revisionato uberholt",
        Word.USED: "serviceable sv svc repaired rep rp tested inspected modified asremoved ar "
        f"{ROBBED} 수리품 사용가 중고 reparado usado repare riparato repariert gebraucht",
    },
)
UNITS = Vocabulary(
    terms.UNITS,
    {
        "hours": "h hr hrs hour fh flighthours flyinghours operatinghours 시간 비행시간",
        "sorties": "sortie flights 소티",
        "cycles": "cycle cyc fc flightcycles landings 사이클",
        "days": "d day calendardays 일",
    },
)
TASKS = Vocabulary(
    terms.TASKS,
    {"replacement": "replace overhaul timechange hardtime 교환", "inspection": "inspect 검사"},
)


def says_failure(code: str, headers: Iterable[str] = ()) -> bool:
    """Return whether the code means a failure, or is unknown and has such a word in it."""
    meanings = {REASONS.meaning(code, header) for header in ("", *headers)} - {None}
    if not meanings:
        meanings = {meaning for _, meaning in REASONS.mentioned(code)}
        if terms.Reason.NO_FAULT_FOUND in meanings:
            return False
    return any(meaning in terms.FAILURES for meaning in meanings)
