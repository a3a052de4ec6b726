"""The words that headers are made of. They are hints: the cells decide what a column holds.

Each list has English first, then Korean, Spanish, Portuguese, French, Italian, German, Dutch,
Turkish, Polish, Russian, Japanese and Chinese. Accents do not matter. A word of several is joined.
"""

from enum import StrEnum, auto


class Tag(StrEnum):
    """What a word says about its column."""

    DATE = auto()
    EVENT = auto()
    TYPE = auto()
    PART = auto()
    SERIAL = auto()
    AIRCRAFT = auto()
    MSN = auto()
    ENGINE = auto()
    POSITION = auto()
    PLACE = auto()
    GROUP = auto()
    NAME = auto()
    REMARK = auto()
    # Which end of a stay on an aircraft. The weak ones also have everyday meanings.
    ON = auto()
    OFF = auto()
    WEAK_ON = auto()
    WEAK_OFF = auto()
    NOW = auto()
    SINCE = auto()
    NEW = auto()
    OVERHAUL = auto()
    TSN = auto()
    TSO = auto()
    TSI = auto()
    TIME = auto()
    AGE = auto()
    TOTAL = auto()
    METER = auto()
    REASON = auto()
    FAILURE = auto()
    FINDING = auto()
    MODE = auto()
    STATUS = auto()
    CONDITION = auto()
    VOID = auto()
    COUNT = auto()
    NUMBER = auto()
    # Paperwork, money, limits and the like, which cannot change a life.
    HARMLESS = auto()
    FILLER = auto()


WORDS = {
    Tag.DATE: "date dates dt dte datetime timestamp when julian jdate yyddd 일자 날짜 일시 일 "
    "fecha data datum wann tarih tarihi дата 日付 日期 年月日 日",
    Tag.EVENT: "event events transaction txn trans trx action activity movement operation "
    "change replaced 구분 작업 이벤트 장탈착 교환 발생 evento accion movimiento acao movimento "
    "evenement mouvement azione ereignis vorgang aktion wechsel actie islem zdarzenie событие "
    "операция 区分 作業 事件 操作",
    Tag.TYPE: "type typ kind category cat class 유형 종류 tipo art soort turu tipi rodzaj тип вид "
    "種別 类型 类别",
    Tag.PART: "part parts pn partno mpn nsn component comp item material rotable lru 부품 품번 "
    "재고번호 구성품 parte pieza componente peca piece composant reference ref codice teil teile "
    "bauteil sach onderdeel parca czesc czesci деталь детали агрегат агрегата чертежный 部品 品番 "
    "件号 部件",
    Tag.SERIAL: "serial serials sn ser sno serno 일련 일련번호 시리얼 제조번호 serie seriale "
    "serien seri seryjny серийный заводской 製造番号 シリアル 序号 序列号",
    Tag.AIRCRAFT: "aircraft ac acft airframe af tail registration reg regn rego airplane "
    "aeroplane plane helicopter ship buno 항공기 호기 기번 기체 등록부호 "
    "등록기호 matricula aeronave avion "
    "aviao prefixo immatriculation immat aeronef cellule aeromobile velivolo marche flugzeug "
    "kennzeichen lfz zelle vliegtuig registratie ucak kuyruk samolot rejestracja борт бортовой "
    "самолет вс 機体 機番 登録記号 飞机 机号 注册号",
    Tag.MSN: "msn constructionnumber werknummer 제작번호",
    Tag.ENGINE: "engine eng esn apu nha assembly assy nexthigherassembly parent 엔진 motor moteur "
    "motore triebwerk silnik двигатель двигателя エンジン 发动机",
    Tag.POSITION: "position pos posn slot fin side 위치 장착위치 posicion posicao posizione "
    "einbauort einbauposition positie pozisyon pozycja позиция 位置",
    Tag.PLACE: "location loc station stn sta",
    Tag.GROUP: "group wing base squadron sqn operator customer company org organisation "
    "organization airline plant site modstate lot batch fleet 그룹 비행단 기지 부대 grupo operador "
    "flota groupe flotte gruppe betreiber",
    Tag.NAME: "name description desc nomenclature noun 명 품명 명칭 descripcion nombre descricao "
    "designation descrizione bezeichnung benennung omschrijving наименование 品名 名称",
    Tag.REMARK: "remark remarks rmk rmks comment comments note notes memo narrative text 비고 "
    "observaciones observacoes comentarios remarque remarques commentaire bemerkung bemerkungen "
    "opmerking aciklama uwagi примечание 備考 备注",
    Tag.ON: "ons previous prior install installs installed installation installations inst instl "
    "fit fitted fitment fitting mounted 장착 장착시 설치 instalacion instalado instalada montaje "
    "montado instalacao pose posee montage installazione installato einbau eingebaut inbouw takma "
    "takilan montaj montazu установки установка установлен 取付 取り付け 装上 安装 装机",
    Tag.OFF: "offs removal removals removed remove rem rmv rmvl rmvd remd 장탈 장탈시 탈거 "
    "remocion removido removida desmontaje desmontado retirado retiro remocao depose deposee "
    "rimozione rimosso sbarco ausbau ausgebaut uitbouw sokum sokulen demontazu снятия снятие снят "
    "取卸 取外 取り外し 拆下 拆卸 拆换",
    Tag.WEAK_ON: "on in from start begin incoming replacement entrada ein 시작",
    Tag.WEAK_OFF: "off out to end until old outgoing salida saida aus alt 종료",
    Tag.NOW: "current currently present now today latest asof report 현재 기준 actual actuales "
    "atual actuel actuelles attuale aktuell aktuelle 現在 当前",
    Tag.SINCE: "since snc desde depuis dal dalla seit sinds od",
    Tag.NEW: "new nuevo nueva novo neuf nuovo neu nieuw",
    Tag.OVERHAUL: "rebuild rebuilt overhaul overhauled oh ovh ovhl 창정비 오버홀 revision revisao "
    "revisione uberholung 大修",
    Tag.TSN: "제작후 신품후 tsn ttsn 총사용시간 총작동시간 누적시간 "
    "누적사용시간 снэ 総使用時間 总使用时间",
    Tag.TSO: "tslo 修后 oh後 오버홀후 창정비후 tso tsoh tsmoh smoh 창정비후사용시간 ппр",
    Tag.TSI: "tsa 장착후 tsi tsf tow onwing 장착후사용시간 장착후시간",
    Tag.TIME: "time times tiempo tempo temps zeit tijd czas время",
    Tag.AGE: "op age ageing aging life operating running run used usage flown service inservice "
    "작동 사용 운용 수명 edad idade alter betrieb lauf наработка 使用",
    Tag.TOTAL: "total tot cumulative cum accumulated 총 누적 totales totais totali gesamt totaal "
    "toplam 総 总 累计",
    Tag.METER: "meter reading counter 계기 compteur zahler stand",
    Tag.REASON: "alasan reason rsn why rfr 사유 motivo razon razao motif raison grund reden "
    "nedeni neden sebep przyczyna powod причина 理由 原因",
    Tag.FAILURE: "failure failed fail fault faulty defect malfunction 고장 결함 falla fallo averia "
    "falha panne guasto ausfall fehler ariza отказ 故障",
    Tag.FINDING: "justified finding findings result results outcome teardown strip confirmed "
    "confirmation nff verdict 결과 판정 hallazgo resultado resultat constat esito befund ergebnis "
    "результат 結果 结果 结论",
    Tag.MODE: "mode ausfallart fehlerart cause symptom howmal discrepancy 모드 "
    "원인 내용 modo causa ursache",
    Tag.STATUS: "status state stat 상태 estado situacao statut etat stato zustand durum статус "
    "状態 状态",
    Tag.CONDITION: "condition cond condicion condicao",
    Tag.VOID: "storno reversed reversal void voided cancelled canceled deleted valid 취소 삭제 "
    "anulado annule storniert",
    Tag.COUNT: "quantity qty qt count 수량 cantidad quantidade quantite menge anzahl 数量",
    Tag.NUMBER: "number no nr num nbr id ident 번호 numero nro n nummer numarasi numer номер 番号 "
    "编号 号",
    Tag.HARMLESS: "per remaining remain left togo limit limits interval due next tbo mtbf mtbur "
    "expiry warranty cost costs price value amount usd eur krw labour labor manhours mh wo "
    "workorder order po ro job jcn invoice ticket card page logpage document doc ata chapter wuc "
    "system zone mechanic mech technician tech engineer inspector by user signature stamp "
    "vendor supplier manufacturer mfr mfg maker manufacture manufactured dom entered entry created "
    "updated printed posted logged received shipped returned delay delays mel qpa row line "
    "index seq rownames model 잔여 한계 주기 비용 금액 정비사 작업자 담당자 작업지시 입력 순번 "
    "연번 기종 restantes restante limite coste costo custo precio orden ordem mecanico tecnico "
    "cout prix ordre mecanicien technicien meccanico rest kosten preis auftrag mechaniker "
    "techniker остаток ресурс стоимость 残 費用 剩余 费用",
    Tag.FILLER: "this 기록 점검 중단 eintritt of the at a an and or for is cd code "
    "flag bool ind yn record rec flight flying "
    "flt unit shop maintenance maint work us s u last 비행 정비 코드 여부 시 검사 de del la el al "
    "en do da du des d le l di della der bei beim am vuelo voo vol volo flug taller oficina "
    "atelier werkstatt при 飛行 飞行 時",
}
UNIT_WORDS = {
    "hours": "h hr hrs hour hours fh 시간 horas hora heures heure hdv ore jam stunden std uren "
    "saat saati godziny godzin часы часов ч 時間 时间 小时",
    "sorties": "sortie sorties flights 소티 vuelos vols fluge",
    "cycles": "cyc cycs cycle cycles fc landings ldg ldgs 사이클 착륙 ciclos pousos atterrissages "
    "cicli zyklen landungen cykle циклы циклов посадки サイクル 循环 起落",
    "days": "day days 일수 dias jours giorni tage",
    # No part counts in these, but they must not pass for hours.
    "minutes": "min mins minutes 분",
    "weeks": "weeks",
    "months": "months 개월",
    "years": "years yrs",
    "miles": "miles",
    "km": "km kilometres kilometers",
    "kilocycles": "kilocycles",
    "kilohours": "kilohours",
}
# Abbreviations that stand for several words.
SHORT_FORMS = {
    "csn": "tsn cycles",
    "lsn": "tsn cycles",
    "cso": "tso cycles",
    "csi": "tsi cycles",
    "hsn": "tsn hours",
    "hso": "tso hours",
    "hsi": "tsi hours",
    "hobbs": "aircraft hours",
    "tach": "aircraft hours",
    "tt": "total time",
    "tah": "aircraft hours",
    "afh": "aircraft hours",
    "ttaf": "aircraft hours",
    "aftt": "aircraft hours",
    "actt": "aircraft hours",
    "tac": "aircraft cycles",
    "afc": "aircraft cycles",
    "efh": "engine hours",
    "efc": "engine cycles",
    "etsn": "engine hours",
    "ecsn": "engine cycles",
    "비행시간": "aircraft hours",
    "ns": "serial",
    "np": "part",
}
