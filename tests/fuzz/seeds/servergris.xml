<SpeakerSetup><Ring><Speaker Azimuth="30" Zenith="10" Radius="2" OutputPatch="1" Gain="0" DirectOut="0"/></Ring></SpeakerSetup>
