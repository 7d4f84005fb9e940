/** A town with the pattern of its postal codes: `#` is a digit and `?` a letter. */
export interface Place {
  city: string;
  postalCode: string;
  state: string;
  stateCode: string;
}

/** By country, a line for each state: `code|name|city=postal code|…`. Each state has two towns or more. */
const TOWNS: Readonly<Record<string, string>> = {
  US: `AL|Alabama|Birmingham=352##|Montgomery=361##|Mobile=366##
    AK|Alaska|Anchorage=995##|Fairbanks=997##|Juneau=998##
    AZ|Arizona|Phoenix=850##|Tucson=857##|Mesa=852##
    AR|Arkansas|Little Rock=722##|Fort Smith=729##|Jonesboro=724##
    CA|California|Los Angeles=900##|San Diego=921##|Sacramento=958##|Fresno=937##
    CO|Colorado|Denver=802##|Colorado Springs=809##|Boulder=803##
    CT|Connecticut|Hartford=061##|New Haven=065##|Stamford=069##
    DE|Delaware|Wilmington=198##|Dover=199##|Newark=197##
    DC|District of Columbia|Washington=200##|Naval Anacost Annex=203##
    FL|Florida|Miami=331##|Orlando=328##|Tampa=336##|Jacksonville=322##
    GA|Georgia|Atlanta=303##|Savannah=314##|Augusta=309##
    HI|Hawaii|Honolulu=968##|Hilo=967##|Kahului=967##
    ID|Idaho|Boise=837##|Pocatello=832##|Idaho Falls=834##
    IL|Illinois|Chicago=606##|Springfield=627##|Peoria=616##
    IN|Indiana|Indianapolis=462##|Fort Wayne=468##|Evansville=477##
    IA|Iowa|Des Moines=503##|Cedar Rapids=524##|Davenport=528##
    KS|Kansas|Wichita=672##|Topeka=666##|Overland Park=662##
    KY|Kentucky|Louisville=402##|Lexington=405##|Frankfort=406##
    LA|Louisiana|New Orleans=701##|Baton Rouge=708##|Shreveport=711##
    ME|Maine|Portland=041##|Bangor=044##|Augusta=043##
    MD|Maryland|Baltimore=212##|Annapolis=214##|Frederick=217##
    MA|Massachusetts|Boston=021##|Worcester=016##|Springfield=011##
    MI|Michigan|Detroit=482##|Grand Rapids=495##|Lansing=489##
    MN|Minnesota|Minneapolis=554##|Saint Paul=551##|Duluth=558##
    MS|Mississippi|Jackson=392##|Gulfport=395##|Hattiesburg=394##
    MO|Missouri|Kansas City=641##|Saint Louis=631##|Springfield=658##
    MT|Montana|Billings=591##|Missoula=598##|Helena=596##
    NE|Nebraska|Omaha=681##|Lincoln=685##|Grand Island=688##
    NV|Nevada|Las Vegas=891##|Reno=895##|Carson City=897##
    NH|New Hampshire|Manchester=031##|Concord=033##|Nashua=030##
    NJ|New Jersey|Newark=071##|Jersey City=073##|Trenton=086##
    NM|New Mexico|Albuquerque=871##|Santa Fe=875##|Las Cruces=880##
    NY|New York|New York=100##|Buffalo=142##|Rochester=146##|Albany=122##
    NC|North Carolina|Charlotte=282##|Raleigh=276##|Durham=277##
    ND|North Dakota|Fargo=581##|Bismarck=585##|Grand Forks=582##
    OH|Ohio|Columbus=432##|Cleveland=441##|Cincinnati=452##
    OK|Oklahoma|Oklahoma City=731##|Tulsa=741##|Lawton=735##
    OR|Oregon|Portland=972##|Salem=973##|Eugene=974##
    PA|Pennsylvania|Philadelphia=191##|Pittsburgh=152##|Harrisburg=171##
    RI|Rhode Island|Providence=029##|Warwick=028##|Newport=028##
    SC|South Carolina|Columbia=292##|Charleston=294##|Greenville=296##
    SD|South Dakota|Sioux Falls=571##|Rapid City=577##|Pierre=575##
    TN|Tennessee|Nashville=372##|Memphis=381##|Knoxville=379##
    TX|Texas|Houston=770##|Dallas=752##|Austin=787##|San Antonio=782##
    UT|Utah|Salt Lake City=841##|Provo=846##|Ogden=844##
    VT|Vermont|Burlington=054##|Montpelier=056##|Rutland=057##
    VA|Virginia|Richmond=232##|Norfolk=235##|Roanoke=240##
    WA|Washington|Seattle=981##|Spokane=992##|Tacoma=984##
    WV|West Virginia|Charleston=253##|Huntington=257##|Morgantown=265##
    WI|Wisconsin|Milwaukee=532##|Madison=537##|Green Bay=543##
    WY|Wyoming|Cheyenne=820##|Casper=826##|Sheridan=828##`,
  CA: `AB|Alberta|Calgary=T2P #?#|Edmonton=T5J #?#|Red Deer=T4N #?#|Lethbridge=T1J #?#
    BC|British Columbia|Vancouver=V6B #?#|Victoria=V8W #?#|Kelowna=V1Y #?#|Kamloops=V2C #?#
    MB|Manitoba|Winnipeg=R3C #?#|Brandon=R7A #?#|Thompson=R8N #?#
    NB|New Brunswick|Fredericton=E3B #?#|Moncton=E1C #?#|Saint John=E2L #?#
    NL|Newfoundland and Labrador|St. John's=A1C #?#|Corner Brook=A2H #?#|Gander=A1V #?#
    NS|Nova Scotia|Halifax=B3H #?#|Sydney=B1P #?#|Truro=B2N #?#
    NT|Northwest Territories|Yellowknife=X1A #?#|Inuvik=X0E #?#|Hay River=X0E #?#
    NU|Nunavut|Iqaluit=X0A #?#|Rankin Inlet=X0C #?#|Cambridge Bay=X0B #?#
    ON|Ontario|Toronto=M5V #?#|Ottawa=K1P #?#|Hamilton=L8P #?#|London=N6A #?#|Kingston=K7L #?#
    PE|Prince Edward Island|Charlottetown=C1A #?#|Summerside=C1N #?#
    QC|Quebec|Montréal=H3B #?#|Québec=G1R #?#|Sherbrooke=J1H #?#|Gatineau=J8X #?#
    SK|Saskatchewan|Regina=S4P #?#|Saskatoon=S7K #?#|Moose Jaw=S6H #?#
    YT|Yukon|Whitehorse=Y1A #?#|Dawson City=Y0B #?#|Watson Lake=Y0A #?#`,
  GB: `ENG|England|Manchester=M1 #??|Birmingham=B1 #??|Leeds=LS1 #??|Bristol=BS1 #??|London=SE1 #??|York=YO1 #??
    SCT|Scotland|Edinburgh=EH1 #??|Glasgow=G1 #??|Aberdeen=AB10 #??|Dundee=DD1 #??
    WLS|Wales|Cardiff=CF10 #??|Swansea=SA1 #??|Newport=NP20 #??
    NIR|Northern Ireland|Belfast=BT1 #??|Lisburn=BT28 #??|Newry=BT34 #??`,
  DE: `BW|Baden-Württemberg|Stuttgart=701##|Karlsruhe=761##|Mannheim=681##
    BY|Bayern|München=803##|Nürnberg=904##|Augsburg=861##
    BE|Berlin|Berlin=101##|Spandau=135##
    BB|Brandenburg|Potsdam=144##|Cottbus=030##
    HB|Bremen|Bremen=281##|Bremerhaven=275##
    HH|Hamburg|Hamburg=200##|Harburg=210##
    HE|Hessen|Frankfurt am Main=603##|Wiesbaden=651##|Kassel=341##
    MV|Mecklenburg-Vorpommern|Rostock=180##|Schwerin=190##
    NI|Niedersachsen|Hannover=301##|Braunschweig=381##|Oldenburg=261##
    NW|Nordrhein-Westfalen|Köln=506##|Düsseldorf=402##|Dortmund=441##
    RP|Rheinland-Pfalz|Mainz=551##|Koblenz=560##|Trier=542##
    SL|Saarland|Saarbrücken=661##|Neunkirchen=665##
    SN|Sachsen|Dresden=010##|Leipzig=041##|Chemnitz=091##
    ST|Sachsen-Anhalt|Magdeburg=391##|Halle=061##
    SH|Schleswig-Holstein|Kiel=241##|Lübeck=235##|Flensburg=249##
    TH|Thüringen|Erfurt=990##|Jena=077##|Gera=075##`,
};

/** The countries whose real towns are known, by the locales that use them. */
export const COUNTRY_OF_LOCALE: Readonly<Record<string, string>> = {
  en: 'US',
  en_US: 'US',
  en_CA: 'CA',
  fr_CA: 'CA',
  en_GB: 'GB',
  de: 'DE',
};

/** Of one country, or of all. */
export function realPlaces(country?: string): Place[] {
  const lines = (country === undefined ? Object.values(TOWNS).join('\n') : TOWNS[country]!).split('\n');
  return lines.flatMap((line) => {
    const [stateCode = '', state = '', ...towns] = line.trim().split('|');
    return towns.map((town) => {
      const [city = '', postalCode = ''] = town.split('=');
      return { city, postalCode, state, stateCode };
    });
  });
}
